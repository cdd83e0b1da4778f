#version 430 core
// Appends the particles that another rank has packed.

#define WITHOUT_STATUS // it would be a ninth block, and the host has just waited
#include "common/common.glsl"
#include "ranks/record.glsl"
#include "fluid/shifting.glsl"

uniform uint firstPlace, firstHome;
uniform usamplerBuffer mail;
layout(std430) writeonly buffer NewPositions { uint newPositions[]; };
layout(std430) writeonly buffer NewVelocities { uint newVelocities[]; };
layout(std430) writeonly buffer NewTags { uvec2 newTags[]; };
layout(std430) writeonly buffer Starts { uint newStarts[]; };
layout(std430) writeonly buffer Laps { uint newLaps[]; };
layout(std430) writeonly buffer Species { uint newSpecies[]; };
layout(std430) writeonly buffer Residuals { uint newResiduals[]; };

uint word(int k) { return texelFetch(mail, invocation() * RECORD_WORDS + k).x; }

void main() {
	if (idle()) return;
	int i = int(firstPlace) + invocation(), home = int(firstHome) + invocation();
	newTags[i] = uvec2(word(0), home);
	for (int a = 0; a < DIM; a++) {
		newPositions[i * VECTOR_WORDS + a] = word(AT_POSITION + a);
		newVelocities[i * VECTOR_WORDS + a] = word(AT_VELOCITY + a);
		newStarts[home * VECTOR_WORDS + a] = word(AT_START + a);
		newLaps[home * VECTOR_WORDS + a] = word(AT_LAPS + a);
	}
	for (int k = 0; k < SPECIES_WORDS; k++) {
		newSpecies[home * SPECIES_WORDS + k] = word(AT_SPECIES + k);
		newResiduals[home * SPECIES_WORDS + k] = word(AT_RESIDUALS + k);
	}
	for (int k = 0; k < SHIFTING_WORDS; k++) shifting[home * SHIFTING_WORDS + k] = uintBitsToFloat(word(AT_SHIFTING + k));
}
