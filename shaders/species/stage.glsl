// One stage of a diffusion step: the step's starting values, moved along a rate.

uniform float advance;
uniform uint lastStage;
layout(std430) writeonly buffer NewSpecies { StoredGroup newSpecies[]; };
layout(std430) buffer Residuals { StoredGroup residuals[]; };

void finishStage(int i, Mix rate) {
	Mix c = fetchMix(species, i);
	EACH_GROUP {
		vec4 residual = vec4(0.0);
		if (lastStage != 0u) residual = widen(residuals[i * GROUPS + g]);
		accumulate(c.v[g], residual, advance * rate.v[g]);
		if (lastStage != 0u) residuals[i * GROUPS + g] = StoredGroup(residual);
		newSpecies[i * GROUPS + g] = StoredGroup(c.v[g]);
	}
	checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
}
