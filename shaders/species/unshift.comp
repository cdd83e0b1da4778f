#version 430 core
// The change that gives a particle the species of the place that it has been shifted
// to: stray . grad C, within the range of its neighbours. The gradient is the one that
// fits the fluid neighbours best, so it is exact for a straight profile beside a surface too.

#include "common/common.glsl"
#define MIRRORED BOUNDED
#define WITHOUT_IMAGES
#include "cells/neighbours.glsl"
#include "cells/tiles.glsl"
#include "common/mix.glsl"
#include "fluid/shifting.glsl"

layout(std430) writeonly buffer Changes { StoredGroup changes[]; };

#if DIM == 2
#define Matrix mat2
#else
#define Matrix mat3
#endif

Matrix moments[TILE];
Mix own[TILE], least[TILE], most[TILE], slopes[TILE * DIM];

void enterImage() {}
void leaveImage() {}

void addPair(int m, Mix other) {
	Vec q = gaps[m].q, weighted = gaps[m].u * gaps[m].u * q;
	moments[m] += outerProduct(weighted, q);
	EACH_GROUP {
		vec4 difference = other.v[g] - own[m].v[g], reached = min(1.0, 4.0 * gaps[m].u) * difference; // so the range has no jump at the cutoff
		for (int a = 0; a < DIM; a++) slopes[m * DIM + a].v[g] -= weighted[a] * difference;
		least[m].v[g] = min(least[m].v[g], reached);
		most[m].v[g] = max(most[m].v[g], reached);
	}
}

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	valid = all(bvec2(valid, !isSolid(j))); // Zink on Mesa 22.3 gets && wrong here
	Mix other = fetchMix(species, orOwn(j, valid));
	measureGaps(positionAt(texel, lane), valid);
	FOR_MEMBERS(addPair(m, other));
}

void start(int m) {
	own[m] = fetchMix(species, member(m));
	moments[m] = Matrix(1e-3 / (KERNEL_SLOPE * CUTOFF * CUTOFF)); // keeps the fit defined among few neighbours
	least[m] = most[m] = mixOf(0.0);
	for (int a = 0; a < DIM; a++) slopes[m * DIM + a] = mixOf(0.0);
}

void finish(int m) {
	if (!isMember(m)) return;
	int i = member(m);
	Vec way = inverse(moments[m]) * shiftingVector(i, AT_STRAY) / CUTOFF;
	setShiftingVector(i, AT_STRAY, Vec(0.0));
	EACH_GROUP {
		vec4 change = vec4(0.0);
		for (int a = 0; a < DIM; a++) change += way[a] * slopes[m * DIM + a].v[g];
		changes[i * GROUPS + g] = StoredGroup(clamp(change, least[m].v[g], most[m].v[g]));
	}
}

void takeTile() {
	FOR_MEMBERS(start(m));
	visitNeighbours();
	FOR_MEMBERS(finish(m));
}
