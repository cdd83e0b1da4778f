// What a particle of the shifted scheme keeps at its home: its compression (the
// density over the lattice's, less 1), its shift and, if it has species, its stray:
// the shifts since they last made up for them.

layout(std430) buffer Shifting { float shifting[]; };

const int AT_SHIFT = 1, AT_STRAY = 1 + DIM;

Vec shiftingVector(int home, int at) {
	Vec v;
	for (int a = 0; a < DIM; a++) v[a] = shifting[home * SHIFTING_WORDS + at + a];
	return v;
}

// The same through a texture, which is faster. A pass may write such a word only with a value made from it.
uniform samplerBuffer shiftingTexels;

float fetchShifting(int home, int at) {
	const int TEXEL_WORDS = SHIFTING_WORDS % 4 == 0 ? 4 : 2;
	return texelFetch(shiftingTexels, home * (SHIFTING_WORDS / TEXEL_WORDS) + at / TEXEL_WORDS)[at % TEXEL_WORDS];
}

Vec fetchShiftingVector(int home, int at) {
	Vec v;
	for (int a = 0; a < DIM; a++) v[a] = fetchShifting(home, at + a);
	return v;
}

void setShiftingVector(int home, int at, Vec v) {
	for (int a = 0; a < DIM; a++) shifting[home * SHIFTING_WORDS + at + a] = v[a];
}

#define COMPRESSION(home) shifting[(home) * SHIFTING_WORDS]
