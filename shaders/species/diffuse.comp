#version 430 core
// dC_i/dt = sum_j D_ij g (C_j - C_i), with the surfaces and cross-diffusion.

#include "common/common.glsl"
#include "species/diffusion.glsl"
#include "species/stage.glsl"

uniform uint lastStage;

Mix sum, heldBySolid;

void exchangeWithFluid(int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate) { addFromFluid(sum, other, otherPlace, kernel, rate); }

void exchangeWithSolid(int solid, Mix value, Mix isFixed, float kernel) {
	addFromSolid(sum, value, isFixed, kernel);
	EACH_GROUP heldBySolid.v[g] = max(heldBySolid.v[g], isFixed.v[g]);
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
