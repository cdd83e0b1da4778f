#version 430 core
// Counts and sums a formula over a share of the fluid particles, and finds its extremes.

#include "common/common.glsl"
#include "measure/formula_of.glsl"

uniform uint ownedFirst, ownedEnd, shares;

// ordered rises with the value.
uint ordered(float value) {
	uint bits = floatBitsToUint(value);
	return bits >> 31 == 0u ? bits | 0x80000000u : ~bits;
}

void main() {
	if (idle()) return;
	vec4 sum = vec4(0.0), lost = sum; // the count, and the values
	uint least = 0u, most = 0u;
	bool finite = true;
	for (int i = int(ownedFirst) + invocation(); i < int(ownedEnd); i += int(shares)) {
		bool counts;
		float value = valueOf(i, counts);
		if (!counts || isSolid(i)) continue;
		accumulate(sum, lost, vec4(1.0, value, 0.0, 0.0));
		finite = finite && within(value, 3.4e38);
		least = max(least, ~ordered(value));
		most = max(most, ordered(value));
	}
	int at = int(firstWord);
	deposit(at, sum.x);
	deposit(at + SUM_WORDS, sum.y);
	deposit(at + SUM_WORDS, finite ? lost.y : notANumber());
	atomicMax(sums[at + 2 * SUM_WORDS], least);
	atomicMax(sums[at + 2 * SUM_WORDS + 1], most);
}
