// p = c^2 rho0/7 ((rho/rho_L)^7 - 1) + p_b + kappa kT sum C, with rho_L the lattice's

#include "generated/osmoticPressure"

uniform float soundSpeed;

// The power is written out in e = rho/rho_L - 1, so a small pressure keeps its digits.
// The shifted scheme's pairs feel only this.
float compressedPressure(float e) {
	return soundSpeed * soundSpeed * e * (1.0 + e * (3.0 + e * (5.0 + e * (5.0 + e * (3.0 + e * (1.0 + e / 7.0))))));
}

float statePressure(float d) { return compressedPressure((d - LATTICE_DENSITY) / LATTICE_DENSITY) + BACKGROUND_PRESSURE; }

float osmoticPressure(int i) { return OSMOTIC ? osmoticPressure(Vec(0.0), 0.0, fetchMix(species, homeOf(i))) : 0.0; }

// The first two words of a Thermo, for a summed density.
uvec2 summedThermo(int i, float d) {
	float p = compressedPressure((d - LATTICE_DENSITY) / LATTICE_DENSITY) + FELT_BACKGROUND + osmoticPressure(i);
	return floatBitsToUint(vec2(inversesqrt(d), p / (d * d)));
}
