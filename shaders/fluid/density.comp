#version 430 core
// d_i = sum_j W_ij, and what the pair passes need of each particle.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "cells/tiles.glsl"
#include "common/key.glsl"
#include "common/mix.glsl"
#include "common/solids.glsl"
#include "fluid/pressure.glsl"
#if DRIVEN
#include "inflow/openings.glsl"
#endif

layout(std430) writeonly buffer NewThermo { uvec4 newThermo[]; };

float sums[TILE], densest;

void enterImage() {}
void leaveImage() {}

void visit(int texel, int lane, bool valid) {
	measureGaps(positionAt(texel, lane), valid);
	FOR_MEMBERS(sums[m] += shapeW(gaps[m].u));
}

void finish(int m) {
	int i = member(m);
	float d = KERNEL_PEAK * sums[m];
#if DRIVEN
	d = fadedDensity(positionOf(i), d);
#endif
	densest = max(densest, d);
	if (isMember(m)) newThermo[i] = uvec4(summedThermo(i, d), particleKey(idOf(i)), floatBitsToUint(depthOf(i)));
}

void takeTile() {
	FOR_MEMBERS(sums[m] = 0.0);
	visitNeighbours();
	densest = 0.0;
	FOR_MEMBERS(finish(m));
	if (densest > MAX_COMPRESSION) fault(DENSITY_BLEW_UP, 0);
}
