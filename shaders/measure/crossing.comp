#version 430 core
// Follows drift.comp, before the sort. A surface that has turned a particle back takes
// the impulse, and the two faces that it has passed between an outlet and an inlet see
// its species go by.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "fluid/kick.glsl"
#include "measure/gauge.glsl"
#include "generated/solidOf"
#if DRIVEN
#include "inflow/recycle.glsl"
#endif

uniform usamplerBuffer drifted;
uniform samplerBuffer driftedVelocities;

float nearest;
int nearestSolid;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	float away = length(separation(positionOf(invocation()), positionAt(texel, lane)));
	if (!valid || !isFrozen(j) || away >= nearest) return;
	nearest = away;
	nearestSolid = solidOf(idOf(j));
}

void main() {
	if (idle() || isSolid(invocation())) return;
	int i = invocation();
	UVec position = UVec(texelFetch(drifted, i));
#if DRIVEN
	if (takerOf(i) >= 0) {
		tallyAmounts(2 * DRIVEN_AXIS + openEnd(positionOf(i)), fetchMix(species, homeOf(i)), -1.0);
		tallyAmounts(2 * DRIVEN_AXIS + openEnd(position), fetchMix(species, homeOf(i)), 1.0);
		return;
	}
#endif
	Vec from = place(positionOf(i)), x = place(position), v = Vec(texelFetch(driftedVelocities, i));
	Vec impulse = -2.0 * v * Vec(lessThan(sign(v) * sign(halfKick(velocityOf(i), accelerationOf(i))), Vec(0.0)));
	BVec passed = greaterThan(Vec(BOUNDED) * abs(x - from), 0.5 * SITES);
	if (impulse == Vec(0.0) && !(REFILLS && any(passed))) return;

	if (SOLIDS > 0 && position == positionOf(i)) {
		nearest = CUTOFF;
		nearestSolid = -1;
		walk(from, Vec(0.0), not(WALLED));
		if (nearestSolid >= 0) tallyImpulse(nearestSolid, impulse, moment(nearestSolid, from, impulse));
		return;
	}
	for (int a = 0; a < DIM; a++) {
		int face = 2 * a + int(x[a] > 0.5 * SITES[a]);
		if (WALLED[a]) {
			Vec across = Vec(0.0);
			across[a] = impulse[a];
			tallyImpulse(face, across, moment(face, from, across));
		} else if (REFILLS && passed[a]) {
			tallyAmounts(face, fetchMix(species, homeOf(i)), 1.0);
			tallyAmounts(face ^ 1, fetchMix(species, homeOf(i)), -1.0);
		}
	}
}
