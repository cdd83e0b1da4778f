// The tallies of what the fluid trades with a surface, laid out as in internal/model/measure.

#include "common/particles.glsl"
#include "common/mix.glsl"
#include "measure/exact.glsl"
#include "generated/gauges"
#if BODIES
#include "bodies/depth.glsl"
#endif

const int IMPULSE_LANES = 0, TURN_LANES = 3, AMOUNT_LANES = 6, FIRST_SOLID = 6;

// arm runs from the centre of a surface's gauge, by the shortest way.
Vec arm(int surface, Vec x) {
	Vec way = x - GAUGE_CENTRES[surface];
	return way - Vec(not(WALLED)) * SITES * round(way / SITES);
}

// mayFeel is true of every fluid particle within a cutoff of a surface, and of few others.
bool mayFeel(int surface, int i) {
#if BODIES
	if (surface >= FIRST_BODY) return bodyDepthOf(i) < CUTOFF;
#endif
	float depth = thermoOf(i).depth;
	return depth > 0.0 && (surface < FIRST_SOLID || depth < CUTOFF + 1.0) &&
		all(lessThanEqual(abs(arm(surface, place(positionOf(i)))), GAUGE_HALVES[surface] + CUTOFF));
}

vec3 moment(int surface, Vec at, Vec impulse) {
#if DIM == 2
	return cross(vec3(arm(surface, at), 0.0), vec3(impulse, 0.0));
#else
	return cross(arm(surface, at), impulse);
#endif
}

void tallyImpulse(int surface, Vec impulse, vec3 turn) {
	int lane = GAUGE_LANES[surface];
	if (lane < 0) return;
	for (int a = 0; a < DIM; a++) deposit((lane + IMPULSE_LANES + a) * SUM_WORDS, impulse[a]);
	for (int a = 6 - 2 * DIM; a < 3; a++) deposit((lane + TURN_LANES + a) * SUM_WORDS, turn[a]);
}

void tallyAmounts(int surface, Mix amounts, float factor) {
	int lane = GAUGE_LANES[surface];
	if (lane < 0) return;
	for (int s = 0; s < SPECIES; s++) deposit((lane + AMOUNT_LANES + s) * SUM_WORDS, factor * laneOf(amounts, s));
}
