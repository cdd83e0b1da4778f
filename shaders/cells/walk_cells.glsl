// The walk over the cell list of a moving fluid.

// Candidates come by the texel: two positions or velocities in 2D, one in 3D.
const int LANES = DIM == 2 ? 2 : 1;

uniform usamplerBuffer positionTexels;
uniform samplerBuffer velocityTexels;

UVec positionAt(int texel, int lane) {
	uvec4 words = texelFetch(positionTexels, texel);
	return UVec(lane == 0 ? words : words.zwzw);
}

Vec velocityAt(int texel, int lane) {
	vec4 words = texelFetch(velocityTexels, texel);
	return Vec(lane == 0 ? words : words.zwzw);
}

// The pass defines this. What it reads of a lane that is not valid may be anything.
void visit(int texel, int lane, bool valid);

const float SLACK = 0.02; // covers the rounding of a position to float
const Vec CELL_SIZE = SITES / Vec(CELLS);

// A do-while, here and below, saves llvmpipe a masked extra pass through the loop.
void visitRange(int begin, int end) {
	int texel = begin / LANES;
	do {
		for (int lane = 0; lane < LANES; lane++) {
			int j = texel * LANES + lane;
			visit(texel, lane, j >= begin && j < end);
		}
		texel++;
	} while (texel * LANES < end);
}

// cellSpan gives the first and last cell along an axis within reach of centre.
// Across a periodic edge the last may pass CELLS, but no cell comes twice.
ivec2 cellSpan(int a, float centre, float reach, bool wraps) {
	ivec2 span = ivec2(floor(vec2(centre - reach, centre + reach) / CELL_SIZE[a]));
	if (!wraps) return clamp(span, 0, CELLS[a] - 1);
	if (span.y - span.x + 1 >= CELLS[a]) return ivec2(0, CELLS[a] - 1);
	return span.x < 0 ? span + CELLS[a] : span;
}

// walk visits, once each, all particles within the cutoff of the box
// centre +- extent, and some beyond. Each row's range is cut to the circle.
void walk(Vec centre, Vec extent, BVec wraps) {
	extent += SLACK;
	IVec first = IVec(0), last = IVec(0);
	for (int a = 1; a < DIM; a++) {
		ivec2 span = cellSpan(a, centre[a], extent[a] + CUTOFF, wraps[a]);
		first[a] = span.x;
		last[a] = span.y;
	}
	IVec row = first;
	bool pastEdge = false; // on the part of a row that lies across the periodic edge
	int budget = MAX_CANDIDATES;
	do {
		IVec cell = IVec(0);
		float chord = CUTOFF * CUTOFF;
		for (int a = 1; a < DIM; a++) {
			cell[a] = row[a] < CELLS[a] ? row[a] : row[a] - CELLS[a];
			float away = abs((float(cell[a]) + 0.5) * CELL_SIZE[a] - centre[a]);
			if (wraps[a]) away = min(away, SITES[a] - away);
			float gap = max(away - 0.5 * CELL_SIZE[a] - extent[a], 0.0);
			chord -= gap * gap;
		}
		ivec2 span = cellSpan(0, centre.x, extent.x + sqrt(max(chord, 0.0)), wraps.x);
		bool crosses = span.y >= CELLS.x && !pastEdge;
		span = pastEdge ? ivec2(0, span.y - CELLS.x) : ivec2(span.x, min(span.y, CELLS.x - 1));
		bool stored = storedLayer(cell[DIM - 1]) < LAYERS;
		int base = stored ? cellIndex(cell) : 0;
		int begin = startOf(base + span.x), end = chord > 0.0 && stored ? startOf(base + span.y + 1) : begin;
		budget -= end - begin;
		visitRange(begin, budget < 0 ? begin : end);

		pastEdge = crosses;
		row.y += crosses ? 0 : 1;
#if DIM == 3
		if (row.y > last.y) row = IVec(0, first.y, row.z + 1);
#endif
	} while (row[DIM - 1] <= last[DIM - 1]);
	if (budget < 0) fault(DENSITY_BLEW_UP, 0);
}
