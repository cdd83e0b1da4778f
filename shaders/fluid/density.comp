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
	float d = KERNEL_PEAK * sums[m], p = statePressure(d) + osmoticPressure(i);
	densest = max(densest, d);
	uvec3 bits = floatBitsToUint(vec3(inversesqrt(d), p / (d * d), depthOf(i)));
	if (isMember(m)) newThermo[i] = uvec4(bits.xy, particleKey(idOf(i)), bits.z);
}

void takeTile() {
	FOR_MEMBERS(sums[m] = 0.0);
	visitNeighbours();
	densest = 0.0;
	FOR_MEMBERS(finish(m));
	if (densest > MAX_COMPRESSION) fault(DENSITY_BLEW_UP, 0);
}
