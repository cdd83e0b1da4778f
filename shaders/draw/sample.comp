#version 430 core
// Draws a field from the particles where they are: at each point, the mean of the
// fluid around it under a smooth kernel, or the value of the disc that covers it.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/kernel.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "draw/field.glsl"
#include "draw/raster.glsl"

uniform float radius; // over the cutoff
uniform uint discs;
layout(std430) writeonly buffer Samples { float samples[]; };

const float NOTHING = 3e38;

UVec point;
float sum, weights, nearest;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	if (!valid || isSolid(j)) return;
	float q = length(overCutoff(point, positionAt(texel, lane))), value = fieldOf(j);
	if (discs == 0u) {
		float w = shapeW(inside(q / radius)) + FAR_WEIGHT * shapeW(inside(q));
		sum += w * value;
		weights += w;
	} else if (q < nearest) {
		nearest = q;
		sum = value;
		weights = 1.0;
	}
}

void main() {
	if (idle()) return;
	Vec share = rasterPoint(uint(invocation())) / SITES;
	share = min(mix(fract(share), max(share, 0.0), BOUNDED), 0.999999); // so that the point fits 32 bits
	point = UVec(share * SITES / FIXED_UNIT);
	sum = weights = 0.0;
	nearest = radius;
	walk(share * SITES, Vec(0.0), not(BOUNDED));
	samples[invocation()] = weights > 0.0 ? sum / weights : NOTHING;
}
