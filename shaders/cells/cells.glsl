// Cells are about a spacing wide and half a cutoff high. They count along x
// first, so the particles of neighbouring cells in a row are one range.

uniform usamplerBuffer cellStarts;

int startOf(int cell) { return int(texelFetch(cellStarts, cell).x); }

// A rank stores only the layers, along the last axis, from FIRST_LAYER on.
int storedLayer(int layer) { return layer - FIRST_LAYER + (layer < FIRST_LAYER ? CELLS[DIM - 1] : 0); }

int cellIndex(IVec cell) {
	int index = storedLayer(cell[DIM - 1]);
	for (int a = DIM - 2; a >= 0; a--) index = index * CELLS[a] + cell[a];
	return index;
}

IVec cellAt(UVec position) {
	UVec high, low;
	umulExtended(position << UVec(WALLED), UVec(CELLS), high, low);
	return IVec(high);
}

// A particle that has been recycled beyond this rank's layers is left out of the sort.
bool hasStrayed(UVec position) { return STRAYS && uint(storedLayer(cellAt(position)[DIM - 1]) - FIRST_IN_USE) >= uint(END_IN_USE - FIRST_IN_USE); }
