// Lucy's kernel, with q = r/h: W = KERNEL_PEAK (1+3q)(1-q)^3 and
// F = -W'/r = KERNEL_SLOPE (1-q)^2. Passes work with q and apply the factors once.

Vec overCutoff(UVec a, UVec b) { return Vec(IVec(a - b)) * (FIXED_UNIT / CUTOFF); }

// inside is 1 - q, or 0 beyond the cutoff.
float inside(float q) { return max(1.0 - q, 0.0); }

float shapeW(float u) { return (4.0 - 3.0 * u) * u * (u * u); }

// The busiest passes leave r raw, in the units of a position along x, and so save a pair some products.
const float RAW_TO_Q = FIXED_UNIT.x / CUTOFF;

struct Gap {
	Vec raw;
	float rawSize;
	Vec q;   // r over the cutoff
	float u; // inside(|q|), and 0 for a candidate that is not valid
};

Gap gapBetween(UVec a, UVec b, bool valid) {
	Vec raw = Vec(IVec(a - b)) * (FIXED_UNIT / FIXED_UNIT.x);
	float size = sqrt(dot(raw, raw));
	return Gap(raw, size, overCutoff(a, b), max(float(valid) - size * RAW_TO_Q, 0.0));
}

// These are finite at r = 0, where they multiply r.
float overSize(float value, Gap gap) { return value / (gap.rawSize * RAW_TO_Q + 1e-15); }
float overRawSize(float value, Gap gap) { return value / (gap.rawSize + 1e-15); }
