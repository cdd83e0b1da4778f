// Lucy's kernel, with q = r/h: W = KERNEL_PEAK (1+3q)(1-q)^3 and
// F = -W'/r = KERNEL_SLOPE (1-q)^2. Passes work with q and apply the factors once.

Vec overCutoff(UVec a, UVec b) { return Vec(IVec(a - b)) * (FIXED_UNIT / CUTOFF); }

// inside is 1 - q, or 0 beyond the cutoff.
float inside(float q) { return max(1.0 - q, 0.0); }

float shapeW(float u) { return (4.0 - 3.0 * u) * u * (u * u); }

struct Gap {
	Vec q;      // r over the cutoff
	float size; // |q|
	float u;    // inside(size), and 0 for a candidate that is not valid
};

Gap gapBetween(UVec a, UVec b, bool valid) {
	Vec q = overCutoff(a, b);
	float size = sqrt(dot(q, q));
	return Gap(q, size, max(float(valid) - size, 0.0));
}

// overSize is finite at r = 0, where it multiplies q = 0.
float overSize(float value, Gap gap) { return value / (gap.size + 1e-15); }
