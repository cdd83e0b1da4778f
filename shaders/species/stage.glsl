// One stage of a diffusion step: the step's starting values, moved along a rate. In a
// balanced step it stores the rate instead, and react.comp moves them. Gentle reactions
// need that only in the last stage.

#include "generated/gentleSources"

uniform float advance;
uniform uint stage, lastStage;
uniform float errorWeight;
layout(std430) buffer NewSpecies { StoredGroup newSpecies[]; };
layout(std430) buffer Residuals { StoredGroup residuals[]; };
layout(std430) coherent buffer Errors { uint errors[]; }; // floats, which order as their bits do

// change is the step times the change of the rate since the stage before.
void noteErrors(int g, vec4 change) {
	uvec4 size = floatBitsToUint(abs(errorWeight * change));
	for (int k = 0; k < GROUP_WORDS; k++)
		if (size[k] > errors[4 * g + k]) atomicMax(errors[4 * g + k], size[k]);
}

// at is where the rate was taken: in the last stage, half a step along the rates before.
void finishStage(int i, Vec x, Mix at, Mix rate) {
	Mix c = fetchMix(species, i), before = c; // what the stage before stored, or read
	bool last = lastStage != 0u, measures = CONTROLLED && last, storesRate = BALANCED && (last || !GENTLE);
	if (BALANCED && measures && (!GENTLE || stage > 1u)) EACH_GROUP before.v[g] = widen(newSpecies[i * GROUPS + g]);
	Mix source = gentleSources(x, 0.0, last ? before : at);
	EACH_GROUP {
		vec4 earlier = BALANCED && !GENTLE ? advance * before.v[g] : 2.0 * (at.v[g] - c.v[g]) - advance * source.v[g];
		if (measures) noteErrors(g, advance * rate.v[g] - earlier);
		vec4 residual = vec4(0.0);
		if (!BALANCED && last) residual = widen(residuals[i * GROUPS + g]);
		if (!storesRate) accumulate(c.v[g], residual, advance * (rate.v[g] + source.v[g]));
		if (!BALANCED && last) residuals[i * GROUPS + g] = StoredGroup(residual);
		newSpecies[i * GROUPS + g] = StoredGroup(storesRate ? rate.v[g] : c.v[g]);
	}
	if (!storesRate) checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
}
