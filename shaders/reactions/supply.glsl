// In a balanced step the reactions take ALONG a constant supply from diffusion, from
// the step's starting values into another array.

uniform samplerBuffer rates;
uniform uint fresh, lastStage;

Mix supply;
Mix unlawful; // what the supply adds beyond each conservation law
Mix initial;

bool predicts() { return ALONG > 0 && !GENTLE && lastStage == 0u; }

void findUnlawful() {
	unlawful = supply;
	conserve(unlawful);
	EACH_GROUP unlawful.v[g] = supply.v[g] - unlawful.v[g];
}

Mix startingValues(int i) {
	supply = unlawful = mixOf(0.0);
#if ALONG
	supply = fetchMix(rates, i);
	findUnlawful();
	initial = fetchMix(species, i);
	if (fresh != 0u && pass == 0u) return initial;
#endif
	return loadSpecies(i);
}

Mix ratesOf(Vec x, float t, Mix c) {
	Mix sum = sources(x, t, c);
	if (ALONG > 0) EACH_GROUP sum.v[g] += supply.v[g];
	return sum;
}

// A prediction's supply is that of an earlier state, so a negative one ends where it has emptied its species.
void stopAtEmpty(inout Mix c, inout Mix residual) {
	EACH_GROUP {
		vec4 emptied = step(c.v[g], vec4(0.0)) * step(0.0, initial.v[g]) * vec4(lessThan(supply.v[g], vec4(0.0)));
		c.v[g] *= 1.0 - emptied;
		residual.v[g] *= 1.0 - emptied;
		supply.v[g] *= 1.0 - emptied;
	}
	findUnlawful();
}
