// What the patches give a particle in a stage of diffusion.

#include "coating/patches.glsl"

uniform samplerBuffer offers; // by patch: the rates for a unit of share

uint indexWord(int k) { return wordAt(patchTable, 8 * PATCHES + k); }

void addOffers(inout Mix rate, UVec position) {
	IVec at = min(IVec(place(position) / SITES * Vec(INDEX_CELLS)), INDEX_CELLS - 1);
	int cell = 0;
	for (int a = DIM - 1; a >= 0; a--) cell = cell * INDEX_CELLS[a] + at[a];
	for (int k = int(indexWord(cell)), end = int(indexWord(cell + 1)); k < end; k++) {
		int p = int(indexWord(INDEX_LISTS + k));
		float depth, share = shareOf(patchAt(p), position, depth);
		Mix offer = fetchMix(offers, p);
		EACH_GROUP rate.v[g] += share * offer.v[g];
	}
}
