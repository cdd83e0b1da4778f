#version 430 core
// The sum of diffuse.comp for a periodic lattice at rest with constant
// diffusivities. Its neighbours and weights never change, so STENCIL lists them.

#include "common/common.glsl"
#include "common/mix.glsl"
#include "species/stage.glsl"
#include "generated/diffusivities"
#include "generated/stencil"

uniform samplerBuffer current;

const IVec COUNT = IVec(SITES);

IVec site;
Mix own, sum;

void tap(IVec offset, float kernel) {
	int j = 0, stride = 1;
	for (int a = 0; a < DIM; a++) {
		int cell = site[a] + offset[a];
		j += stride * (offset[a] < 0 && cell < 0 ? cell + COUNT[a] : offset[a] > 0 && cell >= COUNT[a] ? cell - COUNT[a] : cell);
		stride *= COUNT[a];
	}
	Mix other = fetchMix(current, j);
	EACH_GROUP sum.v[g] += kernel * (other.v[g] - own.v[g]);
}

void main() {
	if (idle()) return;
	uint rest = uint(invocation());
	for (int a = 0; a < DIM; a++) {
		site[a] = int(rest % uint(COUNT[a]));
		rest /= uint(COUNT[a]);
	}
	own = fetchMix(current, invocation());
	sum = mixOf(0.0);
	STENCIL
	Mix D = diffusivities(Vec(0.0), 0.0, own);
	EACH_GROUP sum.v[g] *= 2.0 * D.v[g];
	finishStage(invocation(), Vec(site) + 0.5, own, sum);
}
