// What a step sums for each body, with no rounding, so that the order of the terms does not matter.

#include "bodies/body.glsl"
#include "measure/exact.glsl"

// A push is a force or an impulse, then its moment about the pivot.
const int PUSH_LANES = DIM == 2 ? 3 : 6;
const int OF_PAIRS = 0, OF_REBOUNDS = PUSH_LANES, OF_CONTACTS = 2 * PUSH_LANES;
const int OVERLAP_LANE = 3 * PUSH_LANES, SKIN_PRESSURE_LANE = OVERLAP_LANE + 1, SKIN_WEIGHT_LANE = OVERLAP_LANE + 2, BODY_LANES = OVERLAP_LANE + 3;

#ifdef CLEARS_SUMS
layout(std430) buffer BodySums { uint bodySums[]; };
uint sumWord(int word) { return bodySums[word]; }
#else
uniform usamplerBuffer bodySumTexels;
uint sumWord(int word) { return texelFetch(bodySumTexels, word).x; }
#endif

struct Push {
	Vec along;
	vec3 turn;
};

Push pushAt(Vec arm, Vec along) { return Push(along, cross(inSpace(arm), inSpace(along))); }

void addTo(int body, int lane, float value) { deposit((body * BODY_LANES + lane) * SUM_WORDS, value); }

void addPush(int body, int lane, Push push) {
	for (int a = 0; a < DIM; a++) addTo(body, lane + a, push.along[a]);
	for (int a = 6 - 2 * DIM; a < 3; a++) addTo(body, lane + PUSH_LANES - 3 + a, push.turn[a]);
}

// sumOf leaves out the limbs that float32 cannot hold. A term that was not finite makes it huge.
float sumOf(int body, int lane) {
	int first = (body * BODY_LANES + lane) * SUM_WORDS;
	float sum = sumWord(first + 2 * LIMBS) == 0u ? 0.0 : 1e30;
	for (int limb = 7; limb > 0; limb--) {
		uint gain = sumWord(first + limb), loss = sumWord(first + LIMBS + limb);
		sum += (gain >= loss ? float(gain - loss) : -float(loss - gain)) * uintBitsToFloat(uint(32 * limb - 150 + 127) << 23);
	}
	return sum;
}

Push pushOn(int body, int lane) {
	Push push = Push(Vec(0.0), vec3(0.0));
	for (int a = 0; a < DIM; a++) push.along[a] = sumOf(body, lane + a);
	for (int a = 6 - 2 * DIM; a < 3; a++) push.turn[a] = sumOf(body, lane + PUSH_LANES - 3 + a);
	return push;
}
