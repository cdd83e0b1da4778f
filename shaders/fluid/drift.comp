#version 430 core
// The first half of a Verlet step, and the count of the cell list.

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

#if SHIFTED
#include "fluid/shifting.glsl"

// shiftingOf goes through the block wherever recycle may just have written there.
Vec shiftingOf(int i, int at) { return DRIVEN > 0 ? shiftingVector(homeOf(i), at) : fetchShiftingVector(homeOf(i), at); }

// shiftedPath adds the shift. A particle that would come too near a solid slides along it.
Vec shiftedPath(int i, Vec x, Vec carried) {
	Vec stray = dt * shiftingOf(i, AT_SHIFT);
#if SOLIDS > 0
	Vec next = x + carried + stray;
	float lacking = min(BOUNCE_DEPTH, depthAt(x)) - depthAt(next);
	if (lacking > 0.0) stray += lacking * normalAt(next);
#endif
	if (UNSHIFTS) setShiftingVector(homeOf(i), AT_STRAY, shiftingOf(i, AT_STRAY) + stray);
	return carried + stray;
}
#endif

#if DRIVEN
#include "inflow/recycle.glsl"

void recycle(int i, inout UVec position, inout Vec v, inout Vec acceleration) {
	int mouth = takerOf(i);
	if (mouth < 0) return;
	position = entryOf(mouth);
	v = Vec(enteringAt(mouth));
	acceleration = Vec(0.0);
	if (REFILLS) laps[homeOf(i)][DRIVEN_AXIS] |= 1;
#if SHIFTED
	for (int k = 0; k < SHIFTING_WORDS; k++) shifting[homeOf(i) * SHIFTING_WORDS + k] = k == 0 ? enteringAt(mouth).w : 0.0;
#endif
}
#endif

void move(int i, inout UVec position, inout Vec v) {
	Vec acceleration = accelerationOf(i);
#if DRIVEN
	recycle(i, position, v, acceleration);
#endif
	v = halfKick(v, acceleration);
	Vec path = v * dt;
	if (!within(dot(path, path), CUTOFF * CUTOFF)) {
		fault(VELOCITY_BLEW_UP, 0);
		path = Vec(0.0);
	}
#if SHIFTED
	path = shiftedPath(i, place(position), path);
#endif
	IVec stride = strideOf(path), lap = IVec(0);
	UVec next = position + UVec(stride);
	Vec reflected = v;
	for (int a = 0; a < DIM; a++) {
		if (!WALLED[a]) {
			lap[a] = int(stride[a] > 0 && next[a] < position[a]) - int(stride[a] < 0 && next[a] > position[a]);
#if DRIVEN
		} else if (next[a] > HIGH_FACE && a == DRIVEN_AXIS && (SHIFTED > 0 || openEnd(position) == INLET)) { // until it is recycled
			next = inward(openEnd(position), next, 0.0);
#endif
		} else if (next[a] > 0x7fffffffu) { // it trades places with its image
			next[a] = min(0u - next[a], 0x7fffffffu);
			reflected[a] = -v[a];
		}
	}
#if SOLIDS > 0
	// One that slides has been kept at BOUNCE_DEPTH, as far as a curved surface allows.
	float least = SHIFTED > 0 ? min(TOUCH_DEPTH, 0.5 * depthAt(place(position))) : min(BOUNCE_DEPTH, depthAt(place(position)));
	if (depthAt(place(next)) < least) {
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
	if (!isSolid(i)) move(i, position, v);
	newPositions[i] = PAD(position);
	newVelocities[i] = PAD(v);
	countIn(i, position);
}
