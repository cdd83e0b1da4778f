// The distance to the solids, interpolated between lattice sites.

#include "common/particles.glsl"

float depthAt(Vec x) {
	IVec low = IVec(floor(x - 0.5));
	Vec along = x - 0.5 - Vec(low);
	float depth = 0.0;
	for (int corner = 0; corner < 1 << DIM; corner++) {
		int site = 0;
		float weight = 1.0;
		for (int a = DIM - 1; a >= 0; a--) {
			int side = corner >> a & 1, n = int(SITES[a]), cell = low[a] + side;
			site = site * n + (WALLED[a] ? clamp(cell, 0, n - 1) : (cell + 2 * n) % n);
			weight *= side == 1 ? along[a] : 1.0 - along[a];
		}
		depth += weight * texelFetch(depths, site).x;
	}
	return depth;
}

// depthOf is negative for a solid's own particles, and only for them.
float depthOf(int i) { return SOLIDS > 0 ? max(abs(depthAt(place(positionOf(i)))), 1e-4) * (isFrozen(i) ? -1.0 : 1.0) : 2.0 * CUTOFF; }

// normalAt points away from the nearest solid. It is 0 midway between two.
Vec normalAt(Vec x) {
	Vec slope;
	for (int a = 0; a < DIM; a++) {
		Vec reach = Vec(0.0);
		reach[a] = 0.5;
		slope[a] = depthAt(x + reach) - depthAt(x - reach);
	}
	return slope / max(length(slope), 0.1);
}
