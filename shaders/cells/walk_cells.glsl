// The walk over the cell list of a moving fluid.

// Candidates come by the texel: two positions or velocities in 2D, one in 3D.
const int LANES = DIM == 2 ? 2 : 1;

#if READS_BLOCKS
layout(std430) readonly buffer PositionTexels { uvec4 positionTexels[]; };
layout(std430) readonly buffer VelocityTexels { vec4 velocityTexels[]; };
#else
uniform usamplerBuffer positionTexels;
uniform samplerBuffer velocityTexels;
#endif

UVec positionAt(int texel, int lane) {
	uvec4 words = READ(positionTexels, texel);
	return UVec(lane == 0 ? words : words.zwzw);
}

Vec velocityAt(int texel, int lane) {
	vec4 words = READ(velocityTexels, texel);
	return Vec(lane == 0 ? words : words.zwzw);
}

// The pass defines this. What it reads of a lane that is not valid may be anything.
void visit(int texel, int lane, bool valid);

#include "cells/range.glsl"

const Vec SLACK = SITES / 1048576.0; // covers the rounding of a position to float
const Vec CELL_SIZE = SITES / Vec(CELLS);

// cellSpan gives the first and last cell along an axis within reach of centre.
// Across a periodic edge the last may pass CELLS, but no cell comes twice.
ivec2 cellSpan(int a, float centre, float reach, bool wraps) {
	ivec2 span = ivec2(floor(vec2(centre - reach, centre + reach) / CELL_SIZE[a]));
	if (!wraps) return clamp(span, 0, CELLS[a] - 1);
	if (span.y - span.x + 1 >= CELLS[a]) return ivec2(0, CELLS[a] - 1);
	return span.x < 0 ? span + CELLS[a] : span;
}

// nthCell takes a span in ascending order, so that the order of a sum does not depend on the tile.
int nthCell(int a, ivec2 span, int n) {
	int across = max(span.y + 1 - CELLS[a], 0);
	return n < across ? n : span.x + n - across;
}

// rangeOf cuts a row of cells to the circle.
Range rangeOf(IVec row, Vec centre, Vec extent, BVec wraps) {
	float chord = CUTOFF * CUTOFF;
	for (int a = 1; a < DIM; a++) {
		float away = abs((float(row[a]) + 0.5) * CELL_SIZE[a] - centre[a]);
		if (wraps[a]) away = min(away, SITES[a] - away);
		float gap = max(away - 0.5 * CELL_SIZE[a] - extent[a], 0.0);
		chord -= gap * gap;
	}
	ivec2 span = cellSpan(0, centre.x, extent.x + sqrt(max(chord, 0.0)), wraps.x);
	ivec4 edges = span.y < CELLS.x ? ivec4(span.x, ivec3(span.y + 1)) : ivec4(0, span.y + 1 - CELLS.x, span.x, CELLS.x);
	edges = chord > 0.0 && storedLayer(row[DIM - 1]) < LAYERS ? cellIndex(row) + edges : ivec4(0);
	return Range(startOf(edges.x), startOf(edges.y), startOf(edges.z), startOf(edges.w));
}

// walk visits, once each and in the order of their cells, all particles within the cutoff of the
// box centre +- extent, and some beyond. Each do-while saves llvmpipe a masked extra pass through a loop.
void walk(Vec centre, Vec extent, BVec wraps) {
	extent += SLACK;
	ivec2 rows = cellSpan(1, centre.y, extent.y + CUTOFF, wraps.y), planes = ivec2(0);
	if (DIM == 3) planes = cellSpan(DIM - 1, centre[DIM - 1], extent[DIM - 1] + CUTOFF, wraps[DIM - 1]);
	int budget = MAX_CANDIDATES, z = 0;
	do {
		int y = 0;
		do {
			Range range = rangeOf(IVec(ivec3(0, nthCell(1, rows, y), nthCell(DIM - 1, planes, z))), centre, extent, wraps);
			budget -= sizeOf(range);
			if (budget < 0) range = Range(0, 0, 0, 0);
			visitRange(range, centre, extent);
		} while (++y <= rows.y - rows.x);
	} while (++z <= planes.y - planes.x);
	if (budget < 0) fault(DENSITY_BLEW_UP, 0);
}
