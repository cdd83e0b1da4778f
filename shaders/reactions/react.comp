#version 430 core
// Integrates dC/dt = sources inside each particle, with error control.

#include "common/common.glsl"
#include "reactions/local.glsl"
#include "reactions/progress.glsl"
#include "generated/sources"
#include "generated/floors"
#include "generated/conserve"
#if STIFF
#include "reactions/rosenbrock_step.glsl"
#else
#include "reactions/explicit_step.glsl"
#endif

layout(std430) buffer Residuals { StoredGroup residuals[]; };

void main() {
	if (idle() || isSolid(invocation())) return;
	int i = invocation(), attempts = 0, culprit = 0;
	Clock clock = resume(i, span);
	if (clock.done) return;
	Vec x = place(positionOf(i));
	Mix c = loadSpecies(i), least = floors(x, time, c), residual, change, error;
	EACH_GROUP residual.v[g] = widen(residuals[i * GROUPS + g]);
	do {
		bool last = clock.step >= timeLeft(clock);
		float h = last ? max(timeLeft(clock), 1e-12 * span) : clock.step, size;
		attemptStep(x, time + clock.elapsed, h, c, change, error);
		EACH_GROUP error.v[g] /= TOLERANCE * max(max(abs(c.v[g]), abs(c.v[g] + change.v[g])), max(least.v[g], 1e-30));
		culprit = largestLane(error, size);
		if (within(size, 1.0)) {
			conserve(change);
			EACH_GROUP accumulate(c.v[g], residual.v[g], change.v[g]);
			tick(clock, h);
			clock.done = last;
		}
		// Both error estimates are of third order in h.
		clock.step = h * (within(size, 1e3) ? min(5.0, 0.9 * pow(max(size, 1e-6), -1.0 / 3.0)) : 0.1);
		if (!clock.done && clock.step < max(1e-30 * span, 1e-13 * clock.elapsed)) {
			fault(NO_CONVERGENCE, culprit);
			clock.done = true;
		}
	} while (!clock.done && ++attempts < ATTEMPTS);
	storeSpecies(i, c);
	EACH_GROUP residuals[i * GROUPS + g] = StoredGroup(residual.v[g]);
	checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
	suspend(i, clock, NO_CONVERGENCE, culprit);
}
