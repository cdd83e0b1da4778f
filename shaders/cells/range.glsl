// Visits the candidates of one row of cells. Where the row crosses the periodic edge
// they have a hole, which one loop steps over so that all invocations keep in step.

struct Range {
	int begin, holeBegin, holeEnd, end;
};

int sizeOf(Range r) { return r.end - r.begin - (r.holeEnd - r.holeBegin); }

#if DIM == 2

bool holds(Range r, int j) { return all(bvec2(uint(j - r.begin) < uint(r.end - r.begin), uint(j - r.holeBegin) >= uint(r.holeEnd - r.holeBegin))); }

void visitRange(Range r, Vec centre, Vec extent) {
	int texel = r.begin >> 1, atHole = max(r.holeBegin + 1 >> 1, texel + 1), pastHole = max(r.holeEnd >> 1, atHole);
	do {
		visit(texel, 0, holds(r, 2 * texel));
		visit(texel, 1, holds(r, 2 * texel + 1));
		texel++;
		texel = texel == atHole ? pastHole : texel;
	} while (2 * texel < r.end);
}

#else

// In 3D half of a row is out of reach. So a first loop, which reads only positions,
// marks those within the cutoff of the box, 64 at a time, and a second visits them.

int pastHole(Range r, int j) { return j + (j >= r.holeBegin ? r.holeEnd - r.holeBegin : 0); }

// It measures in the units of a position along x.
bool reaches(UVec position, UVec centre, Vec extent) {
	Vec gap = max(abs(Vec(IVec(centre - position))) - extent / FIXED_UNIT, 0.0) * (FIXED_UNIT / FIXED_UNIT.x);
	return dot(gap, gap) < CUTOFF * CUTOFF / (FIXED_UNIT.x * FIXED_UNIT.x);
}

uint lowBits(int n) { return n >= 32 ? ~0u : (1u << max(n, 0)) - 1u; }

uvec2 sift(Range r, int first, int count, UVec centre, Vec extent) {
	uvec2 marks = uvec2(0u);
	int k = 0;
	do {
		uint four = 0u;
		for (int b = 0; b < 4; b++) four |= uint(reaches(positionAt(pastHole(r, first + k + b), 0), centre, extent)) << b;
		four <<= k & 31;
		marks |= k < 32 ? uvec2(four, 0u) : uvec2(0u, four);
		k += 4;
	} while (k < count);
	return marks & uvec2(lowBits(count), lowBits(count - 32));
}

void visitRange(Range r, Vec centre, Vec extent) {
	UVec fixedCentre = UVec(IVec(centre * (0.25 / FIXED_UNIT))) << 2; // an image's may lie outside the box
	int first = r.begin, end = r.begin + sizeOf(r);
	do {
		uvec2 marks = sift(r, first, min(end - first, 64), fixedCentre, extent);
		do {
			bool high = marks.x == 0u && marks.y != 0u;
			uint word = high ? marks.y : marks.x;
			visit(pastHole(r, first + max(findLSB(word), 0) + (high ? 32 : 0)), 0, word != 0u);
			marks &= marks - uvec2(!high, high);
		} while ((marks.x | marks.y) != 0u);
		first += 64;
	} while (first < end);
}

#endif
