#version 430 core
// The sum of diffuse.comp for the plain sites of a lattice at rest, where diffuse_lattice.comp
// cannot serve: coefficients vary, or the stencil is too large to unroll. An invocation
// takes a few sites along x, and fetches each row of their neighbours once.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "common/kernel.glsl"
#include "species/diffusivity.glsl"
#include "species/stage.glsl"
#include "generated/crossFlow"
#include "generated/rows"

uniform samplerBuffer current;
uniform float time;
uniform uint firstLayer;

struct Site { Vec x; Mix c, diffusivity; };

Site own[MEMBERS];
Mix sums[MEMBERS];
float kernels[REACH + 1]; // in the row at hand, by the distance along x

Site fetchSite(IVec site) {
	int i = columnOf(site) + layerStart(site[DIM - 1]);
	for (int a = 0; a < DIM; a++) site[a] = folded(a, site[a]);
	Vec x = place(sitePosition(site));
	Mix c = fetchMix(current, i);
	return Site(x, c, diffusivities(x, time, c));
}

// A site beyond the cutoff may be a solid's, and its coefficients no numbers.
void meet(int m, Site other, float kernel) {
	Mix difference, rate = pairRate(own[m].diffusivity, other.diffusivity, 1.0);
	EACH_GROUP difference.v[g] = other.c.v[g] - own[m].c.v[g];
	Mix crossed[2] = Mix[2](crossFlow(own[m].x, time, own[m].c, difference), crossFlow(other.x, time, other.c, difference));
	EACH_GROUP {
		precise vec4 flow = rate.v[g] * difference.v[g];
		if (CROSS_TERMS > 0) flow += crossed[0].v[g] + crossed[1].v[g];
		precise vec4 sum = fma(mix(vec4(0.0), flow, bvec4(SOLIDS == 0 || kernel > 0.0)), vec4(kernel), sums[m].v[g]);
		sums[m].v[g] = sum;
	}
}

IVec along(IVec site, int x) {
	site.x += x;
	return site;
}

void meetRow(IVec corner, IVec offset) {
	float across = dot(Vec(offset), Vec(offset));
	if (across >= CUTOFF * CUTOFF) return;
	EACH_APART({
		precise float u = inside(sqrt(across + float(apart * apart)) / CUTOFF);
		precise float kernel = u * u * (KERNEL_SLOPE / (LATTICE_DENSITY * LATTICE_DENSITY));
		kernels[apart] = kernel;
	})
	EACH_PLACE({
		Site other = fetchSite(along(corner + offset, column));
		EACH_SITE(if (abs(column - m) <= REACH) meet(m, other, kernels[min(abs(column - m), REACH)]);)
	})
}

void finish(int m, IVec site) {
	int i = indexOf(site);
	if (!isPlain(site, i)) return;
	checkDiffusivity(own[m].diffusivity);
	takeStage(i, own[m].x, own[m].c, sums[m], LAST_STAGE);
}

void main() {
	if (idle()) return;
	const int TILES = (CELLS.x + MEMBERS - 1) / MEMBERS;
	int row = invocation() / TILES;
	IVec corner = IVec(ivec3(invocation() % TILES * MEMBERS, DIM == 2 ? row : row % CELLS.y, row / CELLS.y));
	corner[DIM - 1] += int(firstLayer);
	EACH_SITE(own[m] = fetchSite(along(corner, m)); sums[m] = mixOf(0.0);)
	const int SPAN = 2 * REACH + 1;
	for (int k = 0; k < (DIM == 2 ? SPAN : SPAN * SPAN); k++) meetRow(corner, IVec(ivec3(0, k % SPAN - REACH, k / SPAN - REACH)));
	beginStage();
	EACH_SITE(finish(m, along(corner, m));)
	endStage();
}
