// One particle's sequence of random numbers in a step, and counts drawn from it.
// internal/model/noise/stream.go explains the methods.

#include "common/key.glsl"
#include "common/noise.glsl"
#include "common/formula.glsl"

uint streamCounter, streamKey;

void startStream(uint id) {
	streamCounter = mix32(mix32(id) ^ stepKey0);
	streamKey = mix32(mix32(id + stepKey1) + stepKey0);
}

float drawUniform() {
	streamCounter++;
	return min((float(mix32(mix32(streamCounter) ^ streamKey)) + 0.5) / 4294967296.0, 0.99999994);
}

const float LARGE_MEAN = 30.0;

float largeCount(float mean, float variance, float skew) {
	float radius = sqrt(-2.0 * logarithm(drawUniform()));
	float z = radius * cosine(2.0 * PI * drawUniform());
	return max(0.0, floor(mean + sqrt(variance - 1.0 / 12.0) * z + skew * (z * z - 1.0) / 6.0 + 0.5));
}

float smallCount(float logNone, float a, float b, float most) {
	float u = drawUniform(), chance = exp(logNone), tail = -expMinusOne(logNone), k = 0.0;
	// Once a term is below the rounding of the tail, the rest is rounding too.
	float least = 1e-7 * tail;
	while (u < tail && k < most && (k < a || chance > least)) {
		chance *= (a - b * k) / (k + 1.0);
		tail -= chance;
		k++;
	}
	return k;
}

float drawPoisson(float mean) {
	if (mean > LARGE_MEAN) return largeCount(mean, mean, 1.0);
	return smallCount(-mean, mean, 0.0, 4.0 * LARGE_MEAN);
}

float drawBinomial(float n, float chance) {
	float p = chance > 0.5 ? max(0.0, 1.0 - chance) : chance, odds = p / (1.0 - p), count;
	if (n * p > LARGE_MEAN) count = min(n, largeCount(n * p, n * p * (1.0 - p), 1.0 - 2.0 * p));
	else count = smallCount(n * logOnePlus(-p), n * odds, odds, min(n, 4.0 * LARGE_MEAN));
	return chance > 0.5 ? n - count : count;
}
