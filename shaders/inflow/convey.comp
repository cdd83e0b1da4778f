#version 430 core
// Gives the particles on the conveyor the mean density of the fluid round its end.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "inflow/openings.glsl"

layout(std430) buffer NewThermo { uvec4 newThermo[]; };

UVec end;
float sum = 1e-6 * LATTICE_DENSITY, weights = 1e-6;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	if (!valid || onConveyor(position) || isSolid(j)) return;
	Vec q = separation(position, end) / CUTOFF;
	float weight = max(1.0 - dot(q, q), 0.0), root = uintBitsToFloat(newThermo[j].x);
	sum += weight / (root * root);
	weights += weight;
}

void main() {
	if (idle() || !onConveyor(positionOf(invocation()))) return;
	int i = invocation();
	end = inward(INLET, positionOf(i), CUTOFF);
	walk(place(end), Vec(0.0), not(WALLED));
	newThermo[i].xy = summedThermo(i, sum / weights);
}
