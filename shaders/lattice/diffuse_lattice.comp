#version 430 core
// The sum of diffuse.comp for the plain sites of a lattice at rest, with constant
// diffusivities: sum_j g_ij (C_j - C_i), where g depends only on the offset.
//
// An invocation takes a tile of sites through a run of layers, along the last axis,
// and fetches each layer once. A difference is split into one within j's layer and
// one between layers. The first are added in rings of equal distance, and each ring
// serves all the layers within reach. A uniform field gives exactly 0, and a site's
// sum has one order whatever the tile and the run.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "common/mix.glsl"
#include "species/stage.glsl"
#include "generated/diffusivities"
#include "generated/crossFlow"
#include "generated/stencil"

uniform samplerBuffer current;
uniform uint firstLayer, endLayer, run;

const int SPAN = 2 * REACH + 1;

int columns[AREA];        // the tile and its surroundings, as indices within a layer
Mix area[AREA];           // their values in the layer that has just been fetched
Mix own[MEMBERS * SPAN];  // each member's in the last SPAN layers, the newest last
Mix sums[MEMBERS * SPAN]; // so far, for the layers within reach of the newest
Mix ring, inLayer[REACH + 1];

void gather(int centre, int other) {
	precise Mix sum = ring;
	EACH_GROUP sum.v[g] += area[other].v[g] - area[centre].v[g];
	ring = sum;
}

void weigh(int apart, float weight) {
	precise Mix sum = inLayer[apart];
	EACH_GROUP sum.v[g] = fma(ring.v[g], vec4(weight), sum.v[g]);
	inLayer[apart] = sum;
}

void nextRing() { ring = mixOf(0.0); }

// absorb moves a member on by a layer, and adds the differences within the new one.
void absorb(int m, int centre) {
	nextRing();
	EACH_APART(inLayer[apart] = mixOf(0.0);)
	RINGS(centre)
	EACH_LAYER({
		int at = m * SPAN + layer;
		int next = at + int(layer < SPAN - 1);
		own[at] = layer < SPAN - 1 ? own[next] : area[centre];
		precise Mix sum = inLayer[abs(layer - REACH)];
		if (layer < SPAN - 1) EACH_GROUP sum.v[g] += sums[next].v[g];
		sums[at] = sum;
	})
}

// finish adds the differences between layers for the site that has now seen all of them.
void finish(int m, IVec site) {
	int middle = m * SPAN + REACH, i = indexOf(site);
	precise Mix sum = sums[m * SPAN];
	Mix c = own[middle];
	EACH_APART(if (apart > 0) EACH_GROUP sum.v[g] = fma((own[middle - apart].v[g] - c.v[g]) + (own[middle + apart].v[g] - c.v[g]), vec4(layerWeight), sum.v[g]);)
	Mix rate = diffusivities(Vec(0.0), 0.0, c), crossed = crossFlow(Vec(0.0), 0.0, c, sum);
	EACH_GROUP rate.v[g] = 2.0 * (rate.v[g] * sum.v[g] + crossed.v[g]);
	if (isPlain(site, i)) takeStage(i, Vec(site) + 0.5, c, rate, LAST_STAGE);
}

void main() {
	if (idle()) return;
	IVec corner;
	uint rest = uint(invocation());
	for (int a = 0; a < DIM - 1; a++) {
		uint tiles = uint((CELLS[a] + TILE_SIDES[a] - 1) / TILE_SIDES[a]);
		corner[a] = int(rest % tiles) * TILE_SIDES[a];
		rest /= tiles;
	}
	int first = int(firstLayer + rest * run), end = min(first + int(run), int(endLayer));
	EACH_PLACE(columns[place] = columnOf(corner + offset);)
	EACH_SITE(EACH_LAYER(own[m * SPAN + layer] = sums[m * SPAN + layer] = mixOf(0.0);))
	beginStage();
	corner[DIM - 1] = first - 2 * REACH; // the layer that the next fetch completes
	do {
		int start = layerStart(corner[DIM - 1] + REACH);
		EACH_PLACE(area[place] = fetchMix(current, start + columns[place]);)
		EACH_SITE(absorb(m, place);)
		if (corner[DIM - 1] >= first) { EACH_SITE(finish(m, corner + offset);) }
	} while (++corner[DIM - 1] < end);
	endStage();
}
