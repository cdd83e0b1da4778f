// The distance to the solids, interpolated between lattice sites.

uniform samplerBuffer depths;

float depthAt(Vec x) {
	IVec low = IVec(floor(x - 0.5));
	Vec along = x - 0.5 - Vec(low);
	float depth = 0.0;
	for (int corner = 0; corner < 1 << DIM; corner++) {
		int site = 0;
		float weight = 1.0;
		for (int a = DIM - 1; a >= 0; a--) {
			int side = corner >> a & 1, n = int(SITES[a]), cell = low[a] + side;
			site = site * n + (WALLED[a] ? clamp(cell, 0, n - 1) : (cell + n) % n);
			weight *= side == 1 ? along[a] : 1.0 - along[a];
		}
		depth += weight * texelFetch(depths, site).x;
	}
	return depth;
}
