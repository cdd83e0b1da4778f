#version 430 core
// Adds a particle to the bins along an axis. It is spread over a spacing, so that bins
// need not fit the lattice. What passes the box's end wraps, or else is mirrored.

#include "common/common.glsl"
#include "measure/formula_of.glsl"

uniform uint axis, bins;
uniform float sliver;

void main() {
	if (idle() || isSolid(invocation())) return;
	bool counts;
	float value = valueOf(invocation(), counts);
	if (!counts) return;

	int n = int(bins);
	float width = float(n) / SITES[axis], low = (place(positionOf(invocation()))[axis] - 0.5) * width;
	for (float edge = floor(low); edge < low + width; edge++) {
		float overlap = min(edge + 1.0 - low, width) - max(edge - low, 0.0);
		if (overlap < sliver * min(1.0, width)) continue;
		int bin = int(edge);
		bin = BOUNDED[axis] ? min(max(bin, -1 - bin), 2 * n - 1 - bin) : (bin + n) % n;
		deposit(int(firstWord) + 2 * bin * SUM_WORDS, overlap / width);
		deposit(int(firstWord) + (2 * bin + 1) * SUM_WORDS, overlap / width * value);
	}
}
