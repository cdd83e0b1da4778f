// The diffusivities of a particle, and of a pair.

#include "common/mix.glsl"
#include "generated/diffusivities"

// A concentration just below 0 may give a diffusivity just below 0, which counts as 0.
void checkDiffusivity(Mix own) {
	if (CONSTANT_DIFFUSIVITY) return;
	EACH_GROUP own.v[g] = abs(own.v[g]) - own.v[g];
	checkRange(own, 2.0 * NEGLIGIBLE_DIFFUSIVITY, BAD_DIFFUSIVITY);
}

// kernel times D_ij = 4 D_i D_j/(D_i + D_j), or 0 if both are 0.
Mix pairRate(Mix own, Mix other, float kernel) {
	EACH_GROUP {
		vec4 a = max(own.v[g], 0.0), b = max(other.v[g], 0.0);
		other.v[g] = kernel * (CONSTANT_DIFFUSIVITY ? 2.0 * a : 4.0 * a * (b / max(a + b, 1e-37)));
	}
	return other;
}
