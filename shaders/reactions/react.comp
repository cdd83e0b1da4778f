#version 430 core
// Integrates dC/dt = sources inside each particle, with error control.

#include "common/common.glsl"
#include "reactions/local.glsl"
#include "reactions/progress.glsl"
#include "species/residuals.glsl"

uniform float timeResidual; // what time is too coarse to hold

// The formulas' t counts from the span's start. since is the time that has passed
// a mark, given as the sum of two floats, so that a late pulse keeps its shape.
float since(float t, float mark, float markResidual) {
	precise float passed = ((time - mark) + (timeResidual - markResidual)) + t;
	return passed;
}
#define SINCE(mark, markResidual) since(t, mark, markResidual)

// A value that is no number, as the slope of sqrt at 0, counts as 0; error control makes up for it.
float usable(float value) { return mix(0.0, value, within(value, 1e36)); }
vec4 usable(vec4 values) { return vec4(usable(values.x), usable(values.y), usable(values.z), usable(values.w)); }

// The rate at which each species forgets an error of its own. The stiff step sets it;
// over an explicit one it hardly counts.
Mix damping;

#include "generated/sources"
#include "generated/roundings"
#include "generated/peaks"
#include "generated/floors"
#include "generated/conserve"
#include "reactions/supply.glsl"
#if STIFF
#include "reactions/rosenbrock_step.glsl"
#else
#include "reactions/explicit_step.glsl"
#endif
#if HAS_EVENTS
#include "reactions/locate.glsl"
#endif

// errorSize finds the largest error over its tolerance, and its species.
int errorSize(Mix error, Mix scale, out float size) {
	EACH_GROUP error.v[g] /= TOLERANCE * scale.v[g];
	return largestLane(error, size);
}

// lessRounding takes from each error what the rounding of the source explains,
// since no shorter step would do better.
Mix lessRounding(Mix error, Vec x, float t, float h, Mix c) {
	Mix rounding = roundings(x, t, c);
	EACH_GROUP {
		vec4 explained = 1.2e-7 * h * usable(rounding.v[g]) / (1.0 + h * damping.v[g]);
		error.v[g] -= min(error.v[g], explained);
	}
	return error;
}

void main() {
	if (idle()) return;
	int i = invocation(), attempts = 0, culprit = 0;
	Clock clock = resume(i, span);
	if (clock.done) return;
	Vec x = place(positionOf(i));
	Mix c = startingValues(i), least = floors(x, 0.0, c), peak = peaks(x, 0.0, c), scale, residual, change, error;
	if (isSolid(i)) {
		storeSpecies(i, c);
		suspend(i, Clock(0.0, 0.0, 0.0, 0u, true), NO_CONVERGENCE, 0);
		return;
	}
	damping = residual = mixOf(0.0);
	if (!predicts()) residual = fetchMix(residuals, i);
#if HAS_EVENTS
	recall(i);
	firings = latestEvent = 0;
	bool locating = clock.draws != 0u;
	if (pass == 0u && !settle(x, fromTime, during, c, residual)) {
		suspend(i, Clock(0.0, 0.0, 0.0, 0u, true), NO_CONVERGENCE, 0);
		return;
	}
#endif
	do {
		// No step is short enough for a jump in the source of a species that is still
		// at nothing. So the shortest is held only to each species' peak.
		float shortest = max(1e-20 * span, 1e-13 * clock.elapsed), size;
		bool last = max(clock.step, shortest) >= timeLeft(clock);
		float h = max(last ? timeLeft(clock) : clock.step, shortest);
		attemptStep(x, clock.elapsed, h, c, residual, change, error);
		EACH_GROUP scale.v[g] = max(max(abs(c.v[g]), abs(c.v[g] + change.v[g])), max(h > shortest ? least.v[g] : peak.v[g], 1e-30));
		culprit = errorSize(error, scale, size);
		if (within(size, 1e36) && size > STALLING_ERROR) {
			culprit = errorSize(lessRounding(error, x, clock.elapsed, h, c), scale, size);
		}
		if (within(size, 1.0)) {
			conserve(change);
			if (ALONG > 0) EACH_GROUP change.v[g] += h * unlawful.v[g];
#if HAS_EVENTS
			float now = triggerTime(clock.elapsed + h, last);
			bool crossing = crosses(x, now, c, residual, change);
			locating = (locating || crossing) && h > shortest && !isFine(now, h, change, scale);
			if (locating && crossing) {
				clock.step = 0.5 * h;
				continue;
			}
#endif
			EACH_GROUP accumulate(c.v[g], residual.v[g], change.v[g]);
			if (predicts()) stopAtEmpty(c, residual);
			tick(clock, h);
			clock.done = last;
#if HAS_EVENTS
			if ((crossing || last && atEnd != during) && !settle(x, now, last ? atEnd : during, c, residual)) clock.done = true;
#endif
		} else if (h == shortest) {
			fault(NO_CONVERGENCE, culprit);
			clock.done = true;
		}
		// Both error estimates are of third order in h.
		clock.step = h * (within(size, 1e3) ? min(5.0, 0.9 * pow(max(size, 1e-6), -1.0 / 3.0)) : 0.1);
#if HAS_EVENTS
		locating = locating && within(size, 1.0);
		if (locating) clock.step = 0.5 * h;
		if (firings > ATTEMPTS) break; // they count against the budget of loops too
#endif
	} while (!clock.done && ++attempts < ATTEMPTS);
#if HAS_EVENTS
	triggers[slot(i)] = uvec4(memory, 0u);
	clock.draws = uint(locating);
	if (firings > 1) culprit = SPECIES + latestEvent;
#endif
	storeSpecies(i, c);
	if (!predicts()) storeResiduals(i, residual);
	checkRange(c, MAX_CONCENTRATION, SPECIES_BLEW_UP);
	suspend(i, clock, NO_CONVERGENCE, culprit);
}
