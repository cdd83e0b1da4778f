#version 430 core
// The first half of a Verlet step, and the count of the cell list. With dt = 0
// it only counts.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "cells/cells.glsl"
#include "cells/count.glsl"
#include "common/fault.glsl"
#include "fluid/kick.glsl"
#include "common/solids.glsl"

layout(std430) writeonly buffer NewPositions { StoredUVec newPositions[]; };
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
// Twice the crossings of each axis, with the low bit set from a crossing until the refill.
layout(std430) buffer Laps { StoredIVec laps[]; };

void move(int i, inout UVec position, inout Vec v) {
	v = halfKick(v, accelerationOf(i));
	Vec path = v * dt;
	if (!within(dot(path, path), CUTOFF * CUTOFF)) {
		fault(VELOCITY_BLEW_UP, 0);
		path = Vec(0.0);
	}
	Vec exact = clamp(path / FIXED_UNIT, -2e9, 2e9), whole = trunc(exact);
	IVec stride = IVec(whole) + IVec(floor(exact - whole + 0.5 + dither)), lap = IVec(0);
	UVec next = position + UVec(stride);
	Vec reflected = v;
	for (int a = 0; a < DIM; a++) {
		if (!WALLED[a]) {
			lap[a] = int(stride[a] > 0 && next[a] < position[a]) - int(stride[a] < 0 && next[a] > position[a]);
		} else if (next[a] > 0x7fffffffu) { // it trades places with its image
			next[a] = min(0u - next[a], 0x7fffffffu);
			reflected[a] = -v[a];
		}
	}
#if SOLIDS > 0
	if (depthAt(place(next)) < min(BOUNCE_DEPTH, depthAt(place(position)))) {
		v = -v;
		return;
	}
#endif
	position = next;
	v = reflected;
	if (lap != IVec(0)) {
		IVec crossed = REFILLS ? abs(lap) * IVec(BOUNDED) : IVec(0);
		laps[homeOf(i)] = PAD((IVec(laps[homeOf(i)]) + 2 * lap) | crossed);
	}
}

void main() {
	if (idle()) return;
	int i = invocation();
	UVec position = positionOf(i);
	Vec v = velocityOf(i);
	if (dt > 0.0 && !isSolid(i)) move(i, position, v);
	newPositions[i] = PAD(position);
	newVelocities[i] = PAD(v);
	countIn(i, position);
}
