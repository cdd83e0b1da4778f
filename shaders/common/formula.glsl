// The functions of formulas, wherever GLSL leaves its own undefined or coarse.

const float PI = 3.14159265358979;

float notANumber() { return uintBitsToFloat(0x7fc00000u); }

float root(float x) { return x >= 0.0 ? sqrt(x) : notANumber(); }

// Two numbers of 12 bits multiply exactly.
float leadingBits(float x) { return uintBitsToFloat(floatBitsToUint(x) & 0xfffff000u); }

// Beyond this, a remainder could be flushed to 0.
bool isOrdinary(float x) { return abs(x) > 1e-28 && abs(x) < 1e37; }

// GLSL allows a quotient an error of 2.5 units in the last place, and a root more. These
// correct a rough one by its remainder, so a result that float32 can hold is exact.
float mendedQuotient(float rough, float a, float b) {
	float head = leadingBits(rough), high = leadingBits(b);
	precise float remainder = (a - head * high) - head * (b - high);
	precise float mended = head + remainder / b;
	return mix(rough, mended, isOrdinary(rough) && isOrdinary(a) && isOrdinary(b));
}

float mendedRoot(float rough, float x) {
	float head = leadingBits(rough);
	precise float mended = head + (x - head * head) / (head + rough);
	return mix(rough, mended, isOrdinary(x));
}

float exactQuotient(float a, float b) { return mendedQuotient(a / b, a, b); }
float exactRoot(float x) { return mendedRoot(root(x), x); }
float exactLength(vec2 v) { return exactRoot(dot(v, v)); }

// It has the sign of b, even where the quotient has been rounded up to a whole number.
float modulo(float a, float b) {
	precise float rest = a - b * floor(exactQuotient(a, b));
	return mix(rest, rest + b, rest * sign(b) < 0.0);
}

// log((1+s)/(1-s)), for |s| < 1/7.
float logRatio(float s) {
	float s2 = s * s;
	return 2.0 * s * (1.0 + s2 * (1.0 / 3.0 + s2 * (1.0 / 5.0 + s2 / 7.0)));
}

float logOnePlus(float x) { return abs(x) < 0.25 ? logRatio(x / (2.0 + x)) : log(1.0 + x); }

float positiveLog(float x) { return mix(log(x), logRatio((x - 1.0) / (x + 1.0)), abs(x - 1.0) < 0.25); }

float logarithm(float x) {
	return mix(mix(notANumber(), uintBitsToFloat(0xff800000u), x == 0.0), positiveLog(x), x > 0.0);
}

float expMinusOne(float x) {
	float series = x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x / 720.0)))));
	return abs(x) < 0.25 ? series : exp(x) - 1.0;
}

float power(float x, float y) {
	if (y == 0.0) return 1.0;
	if (x == 0.0) return y > 0.0 ? 0.0 : uintBitsToFloat(0x7f800000u);
	float size = exp(y * logarithm(abs(x)));
	if (x > 0.0) return size;
	return y != floor(y) ? notANumber() : mod(y, 2.0) == 1.0 ? -size : size;
}

// sin(x - turns pi), with the sign that makes it sin(x) for whole turns. pi comes
// in three parts, of which the first two multiply exactly.
float reducedSine(float x, float turns) {
	precise float r = ((x - turns * 3.140625) - turns * 9.675025939941406e-4) - turns * 1.509957990978376e-7;
	float r2 = r * r;
	float s = r * (1.0 - r2 / 6.0 * (1.0 - r2 / 20.0 * (1.0 - r2 / 42.0 * (1.0 - r2 / 72.0 * (1.0 - r2 / 110.0)))));
	return mod(floor(turns), 2.0) == 1.0 ? -s : s;
}

float sine(float x) { return reducedSine(x, floor(x / PI + 0.5)); }
float cosine(float x) { return -reducedSine(x, floor(x / PI) + 0.5); }

float hyperbolicTangent(float x) {
	float e = expMinusOne(2.0 * clamp(x, -20.0, 20.0));
	return e / (e + 2.0);
}

float angleOf(float y, float x) {
	float larger = max(abs(x), abs(y)), t = larger > 0.0 ? min(abs(x), abs(y)) / larger : 0.0;
	bool shifted = t > 0.41421356; // tan(pi/8)
	if (shifted) t = (t - 1.0) / (t + 1.0);
	float series = 0.0;
	for (int n = 15; n > 0; n -= 2) series = 1.0 / float(n) - t * t * series;
	float angle = t * series + (shifted ? PI / 4.0 : 0.0);
	if (abs(y) > abs(x)) angle = PI / 2.0 - angle;
	if (x < 0.0) angle = PI - angle;
	return y < 0.0 ? -angle : angle;
}

// Taylor's series near 0, and formula 7.1.26 of Abramowitz and Stegun beyond.
float errorFunction(float x) {
	float x2 = x * x, t = 1.0 / (1.0 + 0.3275911 * abs(x));
	if (x2 < 0.16) return 1.12837917 * x * (1.0 - x2 * (1.0 / 3.0 - x2 * (0.1 - x2 * (1.0 / 42.0 - x2 / 216.0))));
	float tail = t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429))));
	return sign(x) * (1.0 - tail * exp(-x2));
}
