// Visits the particles around this invocation's point of a raster.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/kernel.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "draw/field.glsl"
#include "draw/raster.glsl"

uniform float radius; // over the cutoff
layout(std430) writeonly buffer Samples { float samples[]; };

const float NOTHING = 3e38;

UVec point;

float weightAt(float q) { return shapeW(inside(q / radius)) + FAR_WEIGHT * shapeW(inside(q)); }

void walkAroundPoint() {
	Vec share = rasterPoint(uint(invocation())) / SITES;
	share = min(mix(fract(share), max(share, 0.0), BOUNDED), 0.999999); // so that the point fits 32 bits
	point = UVec(share * SITES / FIXED_UNIT);
	walk(share * SITES, Vec(0.0), not(BOUNDED));
}
