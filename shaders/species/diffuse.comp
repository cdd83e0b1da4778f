#version 430 core
// dC_i/dt = sum_j D_ij g (C_j - C_i), with the surfaces and cross-diffusion.

#include "common/common.glsl"
#include "species/exchange.glsl"
#include "species/stage.glsl"
#include "generated/crossFlow"

uniform uint lastStage;

Mix sum, heldBySolid;

// A mirror that fixes a species turns its image round the value there.
void exchangeWithFluid(int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate) {
	Mix plain, reflected;
	EACH_GROUP {
		plain.v[g] = other.v[g] - own.v[g];
		reflected.v[g] = plain.v[g] + 2.0 * mod(fixedMirrors.v[g], 2.0) * (mirrorValue.v[g] - other.v[g]);
		sum.v[g] += rate.v[g] * reflected.v[g];
	}
#if CROSS_TERMS > 0
	// A species that cannot cross the mirror follows the plain differences, and is conserved.
	Mix inner[2] = Mix[2](crossFlow(ownPlace, time, own, plain), crossFlow(otherPlace, time, other, plain));
	Mix outer[2] = Mix[2](crossFlow(ownPlace, time, own, reflected), crossFlow(otherPlace, time, other, reflected));
	EACH_GROUP sum.v[g] += kernel * mix(inner[0].v[g] + inner[1].v[g], outer[0].v[g] + outer[1].v[g], greaterThan(fixedMirrors.v[g], vec4(0.0)));
#endif
}

void exchangeWithSolid(Mix value, Mix isFixed, float kernel) {
	Mix difference;
	EACH_GROUP difference.v[g] = isFixed.v[g] * (value.v[g] - own.v[g]);
	EACH_GROUP heldBySolid.v[g] = max(heldBySolid.v[g], isFixed.v[g]);
	Mix crossed = crossFlow(ownPlace, time, own, difference);
	EACH_GROUP sum.v[g] += 2.0 * kernel * (ownDiffusivity.v[g] * difference.v[g] + isFixed.v[g] * crossed.v[g]);
}

void main() {
	if (idle()) return;
	int i = member(0);
	if (isSolid(i)) {
		EACH_GROUP newSpecies[slot(i) * GROUPS + g] = StoredGroup(0.0);
		return;
	}
	sum = heldBySolid = mixOf(0.0);
	Mix gain = exchange();
	EACH_GROUP sum.v[g] += gain.v[g];
	if (SOLIDS > 0) EACH_GROUP sum.v[g] *= mix(vec4(1.0), vec4(slowing(ownThermo.depth)), greaterThan(heldBySolid.v[g], vec4(0.0)));
	beginStage();
	takeStage(i, ownPlace, own, sum, lastStage != 0u);
	endStage();
}
