#version 430 core
// Begins a patch's stage: it takes the lanes as the step found them, with the fluid in front of it as it is now.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "coating/patches.glsl"
#include "generated/diffusivities"

uniform float time;
uniform samplerBuffer current, coat, coatResiduals;
layout(std430) buffer Lanes { float lanes[]; };
layout(std430) writeonly buffer LaneResiduals { float laneResiduals[]; };

#include "generated/sensed"

Patch tile;
float shares, weights, depthSum;
Mix near, diffusivity;

// The mean leans to the nearest particles, where the profile is straightest.
void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	float depth, share = shareOf(tile, position, depth), weight = share * share;
	if (!valid || share == 0.0 || isSolid(j)) return;
	Mix c = fetchMix(current, j), d = diffusivities(place(position), time, c);
	shares += share;
	weights += weight;
	depthSum += weight * depth;
	EACH_GROUP near.v[g] += weight * c.v[g];
	EACH_GROUP diffusivity.v[g] += weight * max(d.v[g], 0.0);
}

void main() {
	if (idle()) return;
	int first = invocation() * PATCH_WORDS;
	tile = patchAt(invocation());
	shares = weights = depthSum = 0.0;
	near = diffusivity = mixOf(0.0);
	walk(place(tile.position), Vec(0.0), not(BOUNDED));

	for (int k = 0; k < PATCH_WORDS; k++) {
		lanes[first + k] = texelFetch(coat, first + k).x;
		laneResiduals[first + k] = k < SURFACE_SPECIES ? texelFetch(coatResiduals, first + k).x : 0.0;
	}
	float wet = float(shares > LEAST_SHARES);
	weights = max(weights, 1e-30);
	EACH_GROUP near.v[g] *= wet / weights;
	EACH_GROUP diffusivity.v[g] *= wet / max(depthSum, MIN_DEPTH * weights);
	sensed(first, near, diffusivity, wet * tile.area / max(shares, LEAST_SHARES));
}
