// A Wide has float32's digits and an exponent of its own. Formulas use it where a
// part such as x^8 or exp(x) may pass float32's range though the whole does not.
// The common operations have no branches, since hundreds of them are slow to compile.

#include "common/formula.glsl"

struct Wide { float fraction; int exponent; }; // the fraction's size is from 1 to 2, or 0

const int MOST_EXPONENT = 1 << 28; // and 0 has the least
const float LN2 = 0.69314718056;

// wide is value times 2^exponent. Infinity and NaN stay in the fraction.
Wide wide(float value, int exponent) {
	int bits = floatBitsToInt(value), field = bits >> 23 & 255;
	int zero = (field - 1) >> 31, special = (field + 1) >> 8;
	return Wide(intBitsToFloat((bits & ~0x7f800000 | 0x3f800000 | special << 30) & ~zero),
		clamp(exponent + field - 127 + (zero << 30), -MOST_EXPONENT, MOST_EXPONENT));
}

// inUnitOf is a over 2^exponent. Out of range, the factor's bits are those of 0 or infinity.
float inUnitOf(Wide a, int exponent) { return a.fraction * intBitsToFloat(clamp(a.exponent - exponent + 127, 0, 255) << 23); }

float narrow(Wide a) { return inUnitOf(a, 0); }

vec2 aligned(Wide a, Wide b) {
	int exponent = max(a.exponent, b.exponent);
	return vec2(inUnitOf(a, exponent), inUnitOf(b, exponent));
}

Wide wideIf(bool condition, Wide a, Wide b) { return Wide(mix(b.fraction, a.fraction, condition), b.exponent + int(condition) * (a.exponent - b.exponent)); }
Wide shifted(Wide a, int bits) { return Wide(a.fraction, a.exponent + bits); }
Wide wideNegative(Wide a) { return Wide(-a.fraction, a.exponent); }
Wide wideAbs(Wide a) { return Wide(abs(a.fraction), a.exponent); }
Wide wideProduct(Wide a, Wide b) { return wide(a.fraction * b.fraction, a.exponent + b.exponent); }

// A divisor that has been flushed to 0 gives a huge quotient, which may still cancel.
Wide wideQuotient(Wide a, Wide b) {
	float divisor = mix(b.fraction, abs(a.fraction), b.fraction == 0.0);
	return wide(a.fraction / divisor, a.exponent - max(b.exponent, -(1 << 20)));
}

Wide wideExactQuotient(Wide a, Wide b) {
	return wideIf(b.fraction == 0.0, wideQuotient(a, b), wide(exactQuotient(a.fraction, b.fraction), a.exponent - b.exponent));
}

Wide wideSum(Wide a, Wide b) {
	vec2 pair = aligned(a, b);
	return wide(pair.x + pair.y, max(a.exponent, b.exponent));
}

Wide wideHypot(Wide a, Wide b) { return wide(length(aligned(a, b)), max(a.exponent, b.exponent)); }
Wide wideExactHypot(Wide a, Wide b) { return wide(exactLength(aligned(a, b)), max(a.exponent, b.exponent)); }

// wideOrder has the sign of a - b.
float wideOrder(Wide a, Wide b) {
	vec2 pair = aligned(a, b);
	return pair.x - pair.y;
}

Wide wideMin(Wide a, Wide b) { return wideIf(wideOrder(a, b) < 0.0, a, b); }
Wide wideMax(Wide a, Wide b) { return wideIf(wideOrder(a, b) > 0.0, a, b); }

float wideAngle(Wide y, Wide x) {
	vec2 pair = aligned(y, x);
	return angleOf(pair.x, pair.y);
}

Wide wideFloor(Wide a) { return wideIf(a.exponent > 23, a, wide(floor(narrow(Wide(a.fraction, max(a.exponent, -2)))), 0)); }

Wide wideMod(Wide a, Wide b) {
	Wide rest = wideSum(a, wideNegative(wideProduct(b, wideFloor(wideExactQuotient(a, b)))));
	return wideIf(rest.fraction * b.fraction < 0.0, wideSum(rest, b), rest);
}

Wide wideRoot(Wide a) { return wide(root(a.fraction * float(1 + (a.exponent & 1))), a.exponent >> 1); }
Wide wideExactRoot(Wide a) { return wide(exactRoot(a.fraction * float(1 + (a.exponent & 1))), a.exponent >> 1); }

float wideLog(Wide a) {
	int far = a.exponent - clamp(a.exponent, -1, 1); // near 1, the two parts would cancel
	return logarithm(inUnitOf(a, far)) + float(far) * LN2;
}

// ln 2 comes in two parts, of which the first multiplies exactly.
Wide wideExp(float x) {
	float twos = floor(clamp(x, -1e6, 1e6) / LN2 + 0.5);
	precise float rest = (x - twos * 0.693359375) + twos * 2.12194440e-4;
	return wide(exp(mix(rest, 0.0, abs(x) > 1e6)), int(twos));
}

// The power's leading 12 bits multiply the exponent exactly, so a tiny x costs no digits.
Wide widePower(Wide x, float y) {
	int far = (x.exponent - clamp(x.exponent, -1, 1)) * int(x.fraction != 0.0);
	float leading = leadingBits(y), near = mix(abs(inUnitOf(x, far)), 1.0, x.fraction == 0.0);
	precise float twos = clamp(leading * float(far), -1e8, 1e8), whole = floor(twos), rest = (twos - whole) + (y - leading) * float(far);
	Wide size = wideExp(y * positiveLog(near) + rest * LN2);
	float ofNegative = mix(1.0 - 2.0 * mod(y, 2.0), notANumber(), y != floor(y));
	float unit = mix(mix(1.0, ofNegative, x.fraction < 0.0), float(y <= 0.0), x.fraction == 0.0);
	return wide(size.fraction * unit, size.exponent + int(whole) + (int(x.fraction == 0.0) * int(y < 0.0) << 20));
}
