#version 430 core
// Fires reactions among whole molecules: one by one (Gillespie's direct method),
// or in midpoint leaps where counts are high. Formulas see the middle of the span.

#include "common/common.glsl"
#include "reactions/local.glsl"
#include "reactions/progress.glsl"
#include "common/stream.glsl"
#include "generated/network"

Vec x;
float a[EVENTS];

// A leap turns over at most LEAP_SHARE of any species that a propensity depends on.
float longestLeap(Mix counts) {
	Mix flow = turnover(a);
	float fastest = 1e-30;
	EACH_GROUP {
		vec4 rate = flow.v[g] / max(counts.v[g], 1.0);
		fastest = max(max(fastest, max(rate.x, rate.y)), max(rate.z, rate.w));
	}
	return LEAP_SHARE / fastest;
}

// leap returns false, and changes nothing, if a count would turn negative.
bool leap(float width, inout Mix counts) {
	float times[EVENTS];
	for (int e = 0; e < EVENTS; e++) times[e] = 0.5 * width * a[e];
	propensities(x, time + 0.5 * span, fired(counts, times), times);
	for (int e = 0; e < EVENTS; e++) times[e] = drawPoisson(clamp(times[e] * width, 0.0, 1e9));
	Mix next = fired(counts, times);
	bool possible = true;
	EACH_GROUP possible = possible && all(greaterThanEqual(next.v[g], vec4(0.0)));
	if (possible) counts = next;
	return possible;
}

Mix fireOne(Mix counts, float target) {
	int chosen = 0;
	for (int e = 0; e < EVENTS; e++) {
		if (a[e] > 0.0 && target >= 0.0) chosen = e;
		target -= a[e];
	}
	float times[EVENTS];
	for (int e = 0; e < EVENTS; e++) times[e] = float(e == chosen);
	return fired(counts, times);
}

void main() {
	if (idle() || isSolid(invocation())) return;
	int i = invocation(), attempts = 0;
	Clock clock = resume(i, 1.0); // its step is the share of the longest leap to try
	if (clock.done) return;
	startStream(idOf(i));
	uint firstDraw = streamCounter;
	streamCounter += clock.draws;
	x = place(positionOf(i));
	Mix counts = loadSpecies(i);
	do {
		propensities(x, time + 0.5 * span, counts, a);
		float sum = 0.0, left = timeLeft(clock);
		int bad = -1;
		for (int e = EVENTS - 1; e >= 0; e--) {
			if (a[e] < 0.0 || !within(a[e], 1e36)) bad = e;
			sum += a[e];
		}
		float width = min(left, clock.step * longestLeap(counts));
		if (bad >= 0) {
			fault(BAD_PROPENSITY, bad);
			clock.done = true;
		} else if (width * sum < LEAP_WORTH) {
			float wait = -logarithm(drawUniform()) / max(sum, 1e-36);
			clock.done = wait >= left;
			if (!clock.done) counts = fireOne(counts, sum * drawUniform());
			tick(clock, wait);
		} else if (leap(width, counts)) {
			clock.done = width == left;
			clock.step = 1.0;
			tick(clock, width);
		} else {
			clock.step *= 0.5;
		}
	} while (!clock.done && ++attempts < ATTEMPTS);
	storeSpecies(i, counts);
	checkRange(counts, MAX_MOLECULES, TOO_MANY_MOLECULES);
	clock.draws = streamCounter - firstDraw;
	suspend(i, clock, TOO_MANY_EVENTS, 0);
}
