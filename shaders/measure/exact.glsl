// Sums of floats with no rounding, so that the order of the terms does not matter. A
// sum is two whole numbers of LIMBS words, for the terms of each sign in units of
// 2^-150, and a word that marks a term which is not finite.

layout(std430) buffer Sums { uint sums[]; };

const int LIMBS = 10, SUM_WORDS = 2 * LIMBS + 1;

void deposit(int firstWord, float value) {
	uint bits = floatBitsToUint(value), exponent = bits >> 23 & 255u;
	if (exponent == 255u) atomicOr(sums[firstWord + 2 * LIMBS], 1u);
	if (exponent == 0u || exponent == 255u) return;

	uint digits = bits & 0x7fffffu | 0x800000u, shift = exponent & 31u;
	uint term = digits << shift, above = digits >> 1 >> (31u - shift);
	int at = firstWord + int(bits >> 31) * LIMBS + int(exponent >> 5);
	do {
		uint before = atomicAdd(sums[at++], term);
		term = above + uint(before + term < before);
		above = 0u;
	} while (term != 0u);
}
