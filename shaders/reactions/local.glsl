// Passes that change the species inside one particle, in place.

#include "common/particles.glsl"
#include "common/mix.glsl"

uniform float time;
layout(std430) buffer Species { StoredGroup stored[]; };

Mix loadSpecies(int i) {
	Mix c;
	EACH_GROUP c.v[g] = widen(stored[slot(i) * GROUPS + g]);
	return c;
}

void storeSpecies(int i, Mix c) { EACH_GROUP stored[slot(i) * GROUPS + g] = StoredGroup(c.v[g]); }
