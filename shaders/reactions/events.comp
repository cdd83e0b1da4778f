#version 430 core
// Fires the events that are due at the start.

#include "common/common.glsl"
#include "reactions/local.glsl"
#include "reactions/events.glsl"

layout(std430) buffer Residuals { StoredGroup residuals[]; };

void main() {
	if (idle() || isSolid(invocation())) return;
	int i = invocation();
	Mix c = loadSpecies(i), residual;
	EACH_GROUP residual.v[g] = widen(residuals[slot(i) * GROUPS + g]);
	memory = triggers[slot(i)].xyz;
	firings = latestEvent = 0;
	settle(place(positionOf(i)), 0.0, during, c, residual);
	checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
	storeSpecies(i, c);
	EACH_GROUP residuals[slot(i) * GROUPS + g] = StoredGroup(residual.v[g]);
	triggers[slot(i)] = uvec4(memory, 0u);
}
