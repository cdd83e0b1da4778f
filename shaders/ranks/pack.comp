#version 430 core
// Packs the particles that the rank on one side needs: those that have crossed
// the cut, and those within its halo of it.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "cells/cells.glsl"
#include "ranks/record.glsl"
#include "fluid/shifting.glsl"

uniform uint room; // for records
uniform uint firstLayer, endLayer;
uniform usamplerBuffer starts, laps, speciesWords, residualWords;
#if HAS_EVENTS
uniform usamplerBuffer triggerTexels;
#endif
layout(std430) buffer Mail { uint records, words[]; };

void main() {
	if (idle()) return;
	int i = invocation(), layer = storedLayer(cellAt(positionOf(i))[DIM - 1]);
	if (layer < int(firstLayer)) layer += CELLS[DIM - 1]; // the range may wrap round
	if (layer >= int(endLayer)) return;
	uint slot = atomicAdd(records, 1u);
	if (slot >= room) return; // the host sees the count
	int at = int(slot) * RECORD_WORDS, home = homeOf(i);
	words[at] = idOf(i);
	for (int a = 0; a < DIM; a++) {
		words[at + AT_POSITION + a] = positionOf(i)[a];
		words[at + AT_VELOCITY + a] = floatBitsToUint(velocityOf(i)[a]);
		words[at + AT_START + a] = texelFetch(starts, home)[a];
		words[at + AT_LAPS + a] = texelFetch(laps, home)[a];
	}
	for (int k = 0; k < SPECIES_WORDS; k++) {
		words[at + AT_SPECIES + k] = wordAt(speciesWords, home * SPECIES_WORDS + k);
		words[at + AT_RESIDUALS + k] = wordAt(residualWords, home * SPECIES_WORDS + k);
	}
	for (int k = 0; k < SHIFTING_WORDS; k++) words[at + AT_SHIFTING + k] = floatBitsToUint(shifting[home * SHIFTING_WORDS + k]);
#if HAS_EVENTS
	for (int k = 0; k < 4; k++) words[at + AT_TRIGGERS + k] = texelFetch(triggerTexels, home)[k];
#endif
}
