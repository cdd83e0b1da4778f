#version 430 core
// The change that gives a particle the species of the place that it has been shifted
// to: stray . grad C, within the range of its neighbours. The gradient is the one that
// fits the fluid neighbours best, so it is exact for a straight profile beside a surface too.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/kernel.glsl"
#include "common/mix.glsl"
#include "fluid/shifting.glsl"

layout(std430) writeonly buffer Changes { StoredGroup changes[]; };

#if DIM == 2
#define Matrix mat2
#else
#define Matrix mat3
#endif

UVec here;
Matrix moments;
Mix own, least, most, slopes[DIM];

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	Vec q = overCutoff(here, positionAt(texel, lane));
	Mix other = fetchMix(species, j);
	if (!valid || isSolid(j)) return;
	float u = inside(length(q));
	Vec weighted = KERNEL_SLOPE * CUTOFF * u * u * q;
	moments += outerProduct(weighted, CUTOFF * q);
	EACH_GROUP {
		vec4 difference = other.v[g] - own.v[g], reached = min(1.0, 4.0 * u) * difference; // so the range has no jump at the cutoff
		for (int a = 0; a < DIM; a++) slopes[a].v[g] -= weighted[a] * difference;
		least.v[g] = min(least.v[g], reached);
		most.v[g] = max(most.v[g], reached);
	}
}

void main() {
	if (idle()) return;
	int i = invocation();
	here = positionOf(i);
	own = fetchMix(species, i);
	moments = Matrix(1e-3); // keeps the fit defined among few neighbours
	least = most = mixOf(0.0);
	for (int a = 0; a < DIM; a++) slopes[a] = least;
	walk(place(here), Vec(0.0), not(BOUNDED));
	Vec way = inverse(moments) * shiftingVector(i, AT_STRAY);
	setShiftingVector(i, AT_STRAY, Vec(0.0));
	EACH_GROUP {
		vec4 change = vec4(0.0);
		for (int a = 0; a < DIM; a++) change += way[a] * slopes[a].v[g];
		changes[i * GROUPS + g] = StoredGroup(clamp(change, least.v[g], most.v[g]));
	}
}
