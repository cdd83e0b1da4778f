// The first pass of the cell list: each particle takes a number in its cell.

layout(std430) writeonly buffer Ranks { uint ranks[]; };
layout(std430) buffer Counts { uint counts[]; };

void countIn(int i, UVec position) {
	if (!hasStrayed(position)) ranks[i] = atomicAdd(counts[cellIndex(cellAt(position))], 1u);
}
