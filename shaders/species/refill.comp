#version 430 core
// The fluid recirculates, and the species do not. A particle that has come in
// at an inlet takes its values. One that has strayed back into the outlet takes
// the mean of its neighbours, which keeps the gradient there at zero.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/kernel.glsl"
#include "common/mix.glsl"
#include "common/stream.glsl"
#include "generated/surfaceValue"
#if HAS_EVENTS
#include "reactions/triggers.glsl"
#endif

uniform float time;
uniform usamplerBuffer laps;
layout(std430) writeonly buffer NewSpecies { StoredGroup newSpecies[]; };
layout(std430) writeonly buffer Residuals { StoredGroup residuals[]; };
layout(std430) writeonly buffer NewLaps { StoredUVec newLaps[]; };

UVec lapsOf(int i) { return UVec(texelFetch(laps, i)); }
bool hasCrossed(int i) { return (lapsOf(i) & 1u) != UVec(0u); }

Mix sum;
float weights;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	if (!valid || hasCrossed(j) || isSolid(j)) return;
	float w = shapeW(inside(length(overCutoff(positionOf(invocation()), positionAt(texel, lane)))));
	Mix other = fetchMix(species, j);
	EACH_GROUP sum.v[g] += w * other.v[g];
	weights += w;
}

Mix refilled(int i, Mix c) {
	Vec x = place(positionOf(i));
	bool entered = false;
	for (int a = 0; a < DIM; a++) {
		if ((lapsOf(i)[a] & 1u) == 0u || int(x[a] > 0.5 * SITES[a]) != INLET_END[a]) continue;
		Vec onInlet = x;
		onInlet[a] = float(INLET_END[a]) * SITES[a];
		c = surfaceValue(2 * a + INLET_END[a], onInlet, time);
		entered = true;
	}
	if (!entered) {
		sum = mixOf(0.0);
		weights = 0.0;
		walk(x, Vec(0.0), not(BOUNDED));
		if (weights > 0.0) EACH_GROUP c.v[g] = sum.v[g] / weights;
	}
#if HAS_EVENTS
	refillTriggers(i, entered);
#endif
#if MOLECULES
	startStream(idOf(i));
	EACH_GROUP for (int k = 0; k < GROUP_WORDS; k++)
		c.v[g][k] = entered ? drawPoisson(max(c.v[g][k], 0.0)) : floor(c.v[g][k]) + float(drawUniform() < fract(c.v[g][k]));
#endif
	return c;
}

void main() {
	if (idle()) return;
	int i = invocation();
	Mix c = fetchMix(species, i);
	if (hasCrossed(i)) {
		c = refilled(i, c);
		EACH_GROUP residuals[i * GROUPS + g] = StoredGroup(0.0);
	}
	EACH_GROUP newSpecies[i * GROUPS + g] = StoredGroup(c.v[g]);
	newLaps[i] = PAD(lapsOf(i) & ~1u);
}
