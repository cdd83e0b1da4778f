// The same integers as internal/model/noise, which explains them.

uint mix32(uint x) {
	x = (x ^ x >> 16) * 0x7feb352du;
	x = (x ^ x >> 15) * 0x846ca68bu;
	return x ^ x >> 16;
}

uint derive(uint word, uint n) { return n == 0u ? word : mix32(word + n * 0x9e3779b9u); }

// centred times NOISE_UNIT is uniform, with mean 0 and variance 1.
float centred(uint word) { return float(int(word)); }
const float NOISE_UNIT = 1.7320508075688772 / 2147483648.0;
