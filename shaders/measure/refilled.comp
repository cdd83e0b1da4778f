#version 430 core
// Follows refill.comp. A particle's change has come through the inlet that it has come
// in by, or else through the outlet.

#include "common/common.glsl"
#include "measure/gauge.glsl"

uniform usamplerBuffer laps;
uniform samplerBuffer refilled;

void main() {
	if (idle()) return;
	int i = invocation(), face = -1;
	for (int a = 0; a < DIM; a++) {
		int end = int(place(positionOf(i))[a] > 0.5 * SITES[a]);
		if ((texelFetch(laps, i)[a] & 1u) != 0u && (face < 0 || end == INLET_END[a])) face = 2 * a + end;
	}
	if (face < 0) return;
	tallyAmounts(face, fetchMix(refilled, i), 1.0);
	tallyAmounts(face, fetchMix(species, i), -1.0);
}
