// What match.comp has decided for a particle.

#include "inflow/mouths.glsl"

uniform usamplerBuffer mouths, takers;

// takerOf gives the mouth that a particle enters by in this step, or -1.
int takerOf(int i) {
	if (fromOpening(positionOf(i)) > CUTOFF) return -1;
	uvec4 words = texelFetch(mouths, 2 * mouthOf(positionOf(i)));
	return words.y == idOf(i) && words.w != NONE ? int(texelFetch(takers, int(words.w)).x) : -1;
}

// It comes one spacing behind the first in line.
UVec entryOf(int mouth) {
	UVec centre = mouthCentre(mouth);
	return inward(openEnd(centre), centre, clamp(uintBitsToFloat(texelFetch(mouths, 2 * mouth).z) - 1.0, LEAST_ENTRY, 0.5));
}

vec4 enteringAt(int mouth) { return uintBitsToFloat(texelFetch(mouths, 2 * mouth + 1)); }
