#version 430 core
// Works out the species that a rule gives.

#include "common/common.glsl"
#include "reactions/local.glsl"
#include "generated/assignments"

void main() {
	if (idle() || isSolid(invocation())) return;
	int i = invocation();
	Mix c = assignments(place(positionOf(i)), time, loadSpecies(i));
	checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
	storeSpecies(i, c);
}
