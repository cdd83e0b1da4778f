// One stage of a diffusion step: the step's starting values, moved along a rate. In a
// balanced step it stores the rate instead, and react.comp moves them. Gentle reactions
// need that only in the last stage.

#include "species/residuals.glsl"
#include "generated/gentleSources"

uniform float advance;
uniform uint stage;
uniform float errorWeight;
layout(std430) buffer NewSpecies { StoredGroup newSpecies[]; }; // at first what an earlier stage has left

// Over this invocation's particles.
Mix largestError, largestValue;

void beginStage() { largestError = largestValue = mixOf(0.0); }

// larger goes by the bits, so that NaN is the largest of all.
vec4 larger(vec4 size, vec4 value) { return uintBitsToFloat(max(floatBitsToUint(size), floatBitsToUint(value) & 0x7fffffffu)); }

// at is where the rate was taken: in the last stage, half a step along the rates before.
void takeStage(int i, Vec x, Mix at, Mix rate, bool last) {
	Mix c = fetchMix(species, i), before = c; // what the stage before stored, or read
	bool measures = CONTROLLED && last, storesRate = BALANCED && (last || !GENTLE);
	Mix residual = mixOf(0.0);
	if (!BALANCED && last) residual = fetchMix(residuals, i);
	if (BALANCED && measures && (!GENTLE || stage > 1u)) EACH_GROUP before.v[g] = widen(newSpecies[slot(i) * GROUPS + g]);
	Mix source = gentleSources(x, 0.0, last ? before : at);
	EACH_GROUP {
		// The error is the step times the change of the rate since the stage before.
		vec4 earlier = BALANCED && !GENTLE ? advance * before.v[g] : 2.0 * (at.v[g] - c.v[g]) - advance * source.v[g];
		if (measures) largestError.v[g] = larger(largestError.v[g], errorWeight * (advance * rate.v[g] - earlier));
		if (!storesRate) accumulate(c.v[g], residual.v[g], advance * (rate.v[g] + source.v[g]));
		if (!storesRate) largestValue.v[g] = larger(largestValue.v[g], c.v[g]);
		newSpecies[slot(i) * GROUPS + g] = StoredGroup(storesRate ? rate.v[g] : c.v[g]);
	}
	if (!BALANCED && last) storeResiduals(i, residual);
}

void endStage() {
	checkRange(largestValue, MAX_CONCENTRATION, SPECIES_BLEW_UP);
	if (CONTROLLED) EACH_GROUP for (int k = 0; k < GROUP_WORDS; k++) {
		uint size = floatBitsToUint(largestError.v[g][k]);
		if (size > errors[4 * g + k]) atomicMax(errors[4 * g + k], size);
	}
}
