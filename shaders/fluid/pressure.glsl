// p = c^2 rho0/7 ((rho/rho0)^7 - 1) + p_b + kappa kT sum C

#include "generated/osmoticPressure"

float statePressure(float d) {
	float cube = d * d * d;
	return SOUND_SPEED * SOUND_SPEED / 7.0 * (cube * cube * d - 1.0) + BACKGROUND_PRESSURE;
}

float osmoticPressure(int i) { return OSMOTIC ? osmoticPressure(Vec(0.0), 0.0, fetchMix(species, homeOf(i))) : 0.0; }
