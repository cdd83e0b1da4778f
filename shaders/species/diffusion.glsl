// What a pair adds to the rate of diffusion, with cross-diffusion.

#include "species/exchange.glsl"
#include "generated/crossFlow"

// A mirror that fixes a species turns its image round the value there.
void addFromFluid(int m, inout Mix sum, Mix other, Vec otherPlace, float kernel, Mix rate) {
	Mix plain, reflected;
	EACH_GROUP {
		plain.v[g] = other.v[g] - own[m].v[g];
		reflected.v[g] = plain.v[g];
		if (HAS_IMAGES) reflected.v[g] += 2.0 * mod(fixedMirrors.v[g], 2.0) * (mirrorValue.v[g] - other.v[g]);
		sum.v[g] += rate.v[g] * reflected.v[g];
	}
#if CROSS_TERMS > 0
	// A species that cannot cross the mirror follows the plain differences, and is conserved.
	Mix inner[2] = Mix[2](crossFlow(placeOf(m), time, own[m], plain), crossFlow(otherPlace, time, other, plain));
	Mix outer[2] = Mix[2](crossFlow(placeOf(m), time, own[m], reflected), crossFlow(otherPlace, time, other, reflected));
	EACH_GROUP sum.v[g] += kernel * mix(inner[0].v[g] + inner[1].v[g], outer[0].v[g] + outer[1].v[g], greaterThan(fixedMirrors.v[g], vec4(0.0)));
#endif
}

void addFromSolid(inout Mix sum, Mix value, Mix isFixed, float kernel) {
	Mix difference;
	EACH_GROUP difference.v[g] = isFixed.v[g] * (value.v[g] - own[0].v[g]);
	Mix crossed = crossFlow(ownPlace, time, own[0], difference);
	EACH_GROUP sum.v[g] += 2.0 * kernel * (ownDiffusivity[0].v[g] * difference.v[g] + isFixed.v[g] * crossed.v[g]);
}
