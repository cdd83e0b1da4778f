// Sums a hash of the ids of each particle's neighbours. The test puts the walk before it.

layout(std430) writeonly buffer Sums { uint sums[]; };

uint sum[TILE];

void enterImage() {}
void leaveImage() {}

void visit(int texel, int lane, bool valid) {
	for (int m = 0; m < TILE; m++)
		if (valid && length(separation(here[m], positionAt(texel, lane))) < CUTOFF) sum[m] += particleKey(idOf(texel * LANES + lane));
}

void takeTile() {
	for (int m = 0; m < TILE; m++) sum[m] = 0u;
	visitNeighbours();
	for (int m = 0; m < TILE; m++) sums[idOf(member(m))] = sum[m];
}
