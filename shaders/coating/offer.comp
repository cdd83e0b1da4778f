#version 430 core
// Ends a patch's stage: what its reactions have given off becomes a rate for the particles in front of it.

#include "common/common.glsl"
#include "coating/patches.glsl"
#include "generated/gauges"
#if GAUGES_FLUXES
#include "measure/gauge.glsl"
#endif

uniform float advance;
uniform uint lastStage;
uniform samplerBuffer coat, coatResiduals;
layout(std430) writeonly buffer Offers { StoredGroup offers[]; };

float laneAt(int word) { return texelFetch(coat, word).x + texelFetch(coatResiduals, word).x; }

#include "generated/givenOff"

void main() {
	if (idle()) return;
	int p = invocation();
	float perAmount;
	Mix amounts = givenOff(p * PATCH_WORDS, perAmount);
	EACH_GROUP offers[p * GROUPS + g] = StoredGroup(amounts.v[g] * (perAmount / advance));
#if GAUGES_FLUXES
	if (lastStage != 0u) tallyAmounts(patchAt(p).surface, amounts, patchAt(p).area);
#endif
}
