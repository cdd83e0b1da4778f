// Where a case is SPLIT, the cells within the cutoff of a face or of a solid's particle
// are marked. Their particles are listed in each sort, and only they pay for surfaces.

uniform usamplerBuffer nearCells; // a bit for each

bool isNearSurface(UVec position) {
	int cell = cellIndex(cellAt(position));
	return (texelFetch(nearCells, cell >> 5).x >> (cell & 31) & 1u) != 0u;
}
