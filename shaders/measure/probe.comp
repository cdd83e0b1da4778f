#version 430 core
// Lists this rank's fluid particles around a point: their number, then each one's offset
// and value. One invocation does it all.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "measure/formula_of.glsl"

uniform uint ownedFirst, ownedEnd, pointX, pointY, pointZ, room;
uniform float reach;

UVec point;
uint found;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	Vec offset = separation(positionAt(texel, lane), point);
	if (!valid || j < int(ownedFirst) || j >= int(ownedEnd) || isSolid(j) || length(offset) >= reach || found == room) return;
	bool counts;
	uint at = firstWord + 1u + 4u * found++;
	for (int a = 0; a < DIM; a++) sums[at + uint(a)] = floatBitsToUint(offset[a]);
	sums[at + 3u] = floatBitsToUint(valueOf(j, counts));
}

void main() {
	if (idle()) return;
	point = UVec(uvec3(pointX, pointY, pointZ));
	found = 0u;
	walk(place(point), Vec(0.0), not(BOUNDED));
	sums[firstWord] = found;
}
