#version 430 core
// Gives a gauge what its surface adds to the fluid in an update of the species: its
// rates, and its share of what they leave out. That is the luck of whole molecules, or
// the slowing of a particle that touches a solid.

#include "common/common.glsl"
#include "species/diffusion.glsl"
#include "measure/gauge.glsl"

uniform uint gauged; // the surface
uniform float dt;
uniform samplerBuffer traded; // the molecules that jump.comp has had from all surfaces

// The weight tells how strongly surfaces hold the particle.
struct Passage { Mix rate, weight; };
Passage ofGauged, ofAll;

Mix sum, heldBySolid, gaugedFixes;

void add(inout Passage p, Mix rate, float kernel, Mix share) {
	EACH_GROUP p.rate.v[g] += share.v[g] * rate.v[g];
	EACH_GROUP p.weight.v[g] += share.v[g] * kernel;
}

// A plain mirror only moves a species about. The faces that fix it share the rest equally.
void exchangeWithFluid(int m, int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate) {
	Mix whole = mixOf(0.0), plain = whole, fixing = fixedMirrors, share;
	addFromFluid(m, whole, other, otherPlace, kernel, rate);
	EACH_GROUP sum.v[g] += whole.v[g];
	if (image.axes == 0u) return;
	fixedMirrors = mixOf(0.0);
	addFromFluid(m, plain, other, otherPlace, kernel, rate);
	fixedMirrors = fixing;

	EACH_GROUP whole.v[g] -= plain.v[g];
	EACH_GROUP share.v[g] = min(fixing.v[g], 1.0);
	add(ofAll, whole, kernel, share);
	bool inGauged = false;
	for (int a = 0; a < DIM; a++) inGauged = inGauged || mirrors(a) && faceOf(a) == int(gauged);
	EACH_GROUP share.v[g] = float(inGauged) * gaugedFixes.v[g] / max(fixing.v[g], 1.0);
	add(ofGauged, whole, kernel, share);
}

void exchangeWithSolid(int solid, Mix value, Mix isFixed, float kernel) {
	Mix rate = mixOf(0.0);
	addFromSolid(rate, value, isFixed, kernel);
	EACH_GROUP sum.v[g] += rate.v[g];
	EACH_GROUP heldBySolid.v[g] = max(heldBySolid.v[g], isFixed.v[g]);
	add(ofAll, rate, kernel, isFixed);
	if (solid == int(gauged)) add(ofGauged, rate, kernel, isFixed);
}

void addFlux(inout Passage p, Mix flux, float share) {
	EACH_GROUP p.rate.v[g] += share * flux.v[g];
	if (MOLECULES > 0) EACH_GROUP p.weight.v[g] += abs(share * flux.v[g]);
}

void takeTile() {
	if (!mayFeel(int(gauged), member(0)) || isSolid(member(0))) return;
	sum = heldBySolid = mixOf(0.0);
	ofGauged = ofAll = Passage(sum, sum);
	gaugedFixes = surfaceFixed(int(gauged), Vec(0.0), time);
	Mix gain = exchange();

	if (MOLECULES > 0) EACH_GROUP {
		vec4 leaving = ownDiffusivity[0].v[g] * max(own[0].v[g], 1.0);
		ofAll.weight.v[g] *= leaving;
		ofGauged.weight.v[g] *= leaving;
	}
	if (FLUXES > 0) for (int s = 0; s < SURFACES; s++) {
		if (area[s] == 0.0) continue;
		int a = min(s / 2, DIM - 1);
		Mix flux = s < FIRST_SOLID ? fluxThrough(s, onFace(a), faceDistance(a)) : fluxFromSolid(s);
		addFlux(ofAll, flux, area[s]);
		if (s == int(gauged)) addFlux(ofGauged, flux, area[s]);
	}

	Mix amounts;
	EACH_GROUP {
#if MOLECULES
		vec4 rest = fetchMix(traded, member(0)).v[g] - dt * ofAll.rate.v[g];
#else
		vec4 rest = dt * heldBySolid.v[g] * (slowing(ownThermo[0].depth) - 1.0) * (sum.v[g] + gain.v[g]);
#endif
		vec4 weight = ofGauged.weight.v[g];
		amounts.v[g] = dt * ofGauged.rate.v[g] + mix(vec4(0.0), rest * weight / ofAll.weight.v[g], greaterThan(weight, vec4(0.0)));
	}
	tallyAmounts(int(gauged), amounts, 1.0);
}

#include "cells/tiles.glsl"
