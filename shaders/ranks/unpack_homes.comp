#version 430 core
// Fills the homes of the particles that unpack.comp appends.

#include "common/common.glsl"
#include "ranks/record.glsl"
#include "fluid/shifting.glsl"

uniform uint firstHome;
uniform usamplerBuffer mail;
layout(std430) writeonly buffer Starts { uint newStarts[]; };
layout(std430) writeonly buffer Laps { uint newLaps[]; };
layout(std430) writeonly buffer Species { uint newSpecies[]; };
layout(std430) writeonly buffer Residuals { uint newResiduals[]; };
#if HAS_EVENTS
layout(std430) writeonly buffer Triggers { uint newTriggers[]; };
#endif

uint word(int k) { return texelFetch(mail, invocation() * RECORD_WORDS + k).x; }

void main() {
	if (idle()) return;
	int home = int(firstHome) + invocation();
	for (int a = 0; a < DIM; a++) {
		newStarts[home * VECTOR_WORDS + a] = word(AT_START + a);
		newLaps[home * VECTOR_WORDS + a] = word(AT_LAPS + a);
	}
	for (int k = 0; k < SPECIES_WORDS; k++) {
		newSpecies[home * SPECIES_WORDS + k] = word(AT_SPECIES + k);
		newResiduals[home * SPECIES_WORDS + k] = word(AT_RESIDUALS + k);
	}
	for (int k = 0; k < SHIFTING_WORDS; k++) shifting[home * SHIFTING_WORDS + k] = uintBitsToFloat(word(AT_SHIFTING + k));
#if HAS_EVENTS
	for (int k = 0; k < 4; k++) newTriggers[4 * home + k] = word(AT_TRIGGERS + k);
#endif
}
