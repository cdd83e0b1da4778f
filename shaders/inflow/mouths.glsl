// Each site of the inlet and the outlet is a mouth: those of the low face, and then of the high one.
// A mouth may give its front, the first fluid particle in line with it, and take one into the gap before that.

#include "inflow/openings.glsl"

const int LEVELS = 4 * GAP_LEVELS;
const uint NONE = 0xffffffffu;
// An offer is a rank, and 0 for none. From DUE on it must be met.
const uint DUE = uint(2 * LEVELS), RANKS = uint(3 * LEVELS);

struct Mouth {
	uint offers;   // to give in the low half, and to take in the high one
	uint front;    // its id
	float gap;
	uint turn;     // among those that give, or NONE
	vec4 entering; // the velocity and the compression of a particle that it takes
};

UVec mouthCentre(int mouth) {
	Vec x;
	int rest = mouth % (MOUTHS / 2);
	for (int a = 0; a < DIM; a++) {
		int sites = a == DRIVEN_AXIS ? 1 : int(SITES[a]);
		x[a] = float(rest % sites) + 0.5;
		rest /= sites;
	}
	return inward(mouth / (MOUTHS / 2), UVec(x / FIXED_UNIT), 0.5);
}

// mouthOf gives the nearer one that a position is in line with.
int mouthOf(UVec position) {
	UVec site, low;
	umulExtended(position << UVec(WALLED), UVec(SITES), site, low);
	int mouth = openEnd(position);
	for (int a = DIM - 1; a >= 0; a--)
		if (a != DRIVEN_AXIS) mouth = mouth * int(SITES[a]) + int(site[a]);
	return mouth;
}
