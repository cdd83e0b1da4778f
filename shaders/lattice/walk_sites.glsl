// Stands for walk_cells.glsl on a lattice at rest, where the neighbours need no finding.

const int LANES = 1;

UVec visited;
UVec positionAt(int texel, int lane) { return visited; }

// The pass defines this.
void visit(int texel, int lane, bool valid);

// siteSpan gives the first and last site along an axis that are nearer than reach.
ivec2 siteSpan(int a, float centre, float reach, bool wraps) {
	ivec2 span = ivec2(ceil(centre - 0.5 - reach), floor(centre - 0.5 + reach));
	return wraps ? span : ivec2(max(span.x, 0), min(span.y, CELLS[a] - 1));
}

// walk visits, once each, the sites within the cutoff of centre, but for those whose weight is lost in rounding.
void walk(Vec centre, Vec extent, BVec wraps) {
	const float RADIUS = CUTOFF - 1e-3;
	IVec first = IVec(0), last = IVec(0);
	for (int a = 1; a < DIM; a++) {
		ivec2 span = siteSpan(a, centre[a], RADIUS, wraps[a]);
		first[a] = span.x;
		last[a] = span.y;
	}
	IVec row = first;
	do {
		IVec site = IVec(0);
		float chord = RADIUS * RADIUS;
		bool inBox = true;
		for (int a = 1; a < DIM; a++) {
			site[a] = folded(a, row[a]);
			float away = float(row[a]) + 0.5 - centre[a];
			chord -= away * away;
			inBox = inBox && row[a] <= last[a];
		}
		bool stored = inBox && chord > 0.0 && storedLayer(site[DIM - 1]) < LAYERS;
		int start = stored ? indexOf(site) : 0;
		ivec2 span = stored ? siteSpan(0, centre.x, sqrt(chord), wraps.x) : ivec2(1, 0);
		do {
			site.x = folded(0, span.x);
			visited = sitePosition(site);
			visit(start + site.x, 0, span.x <= span.y);
		} while (++span.x <= span.y);
		row.y++;
#if DIM == 3
		if (row.y > last.y) row = IVec(0, first.y, row.z + 1);
#endif
	} while (row[DIM - 1] <= last[DIM - 1]);
}
