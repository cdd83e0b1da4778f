#version 430 core
// dC_i/dt = sum_j D_ij g (C_j - C_i), with the surfaces and cross-diffusion.

#include "common/common.glsl"
#include "species/diffusion.glsl"
#include "species/stage.glsl"
#include "cells/tiles.glsl"
#if COATED
#include "coating/offers.glsl"
#endif

uniform uint lastStage;

Mix sum[TILE], heldBySolid;

void exchangeWithFluid(int m, int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate) { addFromFluid(m, sum[m], other, otherPlace, kernel, rate); }

void exchangeWithSolid(int solid, Mix value, Mix isFixed, float kernel) {
	addFromSolid(sum[0], value, isFixed, kernel);
	EACH_GROUP heldBySolid.v[g] = max(heldBySolid.v[g], isFixed.v[g]);
}

void leaveEmpty(int m) { EACH_GROUP newSpecies[slot(member(m)) * GROUPS + g] = StoredGroup(0.0); }

void finish(int m) {
	if (!isMember(m)) return;
	if (BODIES > 0 && isSolid(member(m))) leaveEmpty(m);
	else takeStage(member(m), placeOf(m), own[m], sum[m], lastStage != 0u);
}

void takeTile() {
	if (TILE == 1 && isSolid(member(0))) {
		leaveEmpty(0);
		return;
	}
	heldBySolid = mixOf(0.0);
	FOR_MEMBERS(sum[m] = mixOf(0.0));
	Mix gain = exchange();
	if (FLUXES > 0) EACH_GROUP sum[0].v[g] += gain.v[g];
	if (SOLIDS > 0) EACH_GROUP sum[0].v[g] *= mix(vec4(1.0), vec4(slowing(ownThermo[0].depth)), greaterThan(heldBySolid.v[g], vec4(0.0)));
#if COATED
	FOR_MEMBERS(addOffers(sum[m], positionOf(member(m))));
#endif
	beginStage();
	FOR_MEMBERS(finish(m));
	endStage();
}
