// What diffusion of concentrations and of whole molecules share: the rate
// w = D_ij g of each pair, and what each surface holds or lets through.

#define MIRRORED BOUNDED
#include "cells/neighbours.glsl"
#include "common/kernel.glsl"
#include "common/extrapolate.glsl"
#include "common/mix.glsl"
#include "generated/diffusivities"
#include "generated/surfaceFixed"
#include "generated/surfaceValue"
#include "generated/surfaceFlux"
#include "generated/surfaceFluxSlope"
#include "generated/solidOf"

uniform float time;
uniform samplerBuffer current; // the concentrations that drive the exchange

Mix own, ownDiffusivity;
Thermo ownThermo;

// Of the image's mirrors, how many fix each species, and at what mean value.
Mix fixedMirrors, mirrorValue;

float area[SURFACES]; // this particle's share of each surface, over its volume
Vec toSolids;         // the mean way to the solids' surface, times their area

// The pass defines these. r runs from j to the image.
void exchangeWithFluid(int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate);
void exchangeWithSolid(int solid, Mix value, Mix isFixed, float kernel);

void enterImage() {
	fixedMirrors = mirrorValue = mixOf(0.0);
	for (int a = 0; a < DIM; a++) {
		if (!mirrors(a)) continue;
		Mix isFixed = surfaceFixed(faceOf(a), ownPlace, time), value = surfaceValue(faceOf(a), onFace(a), time);
		EACH_GROUP fixedMirrors.v[g] += isFixed.v[g];
		EACH_GROUP mirrorValue.v[g] += value.v[g];
	}
	EACH_GROUP mirrorValue.v[g] /= max(fixedMirrors.v[g], 1.0);
}

void leaveImage() {}

void addArea(int surface, float amount) {
	for (int s = 0; s < SURFACES; s++) area[s] += s == surface ? amount / LATTICE_MOMENT : 0.0;
}

void meetSolid(int j, Vec r, float F, float kernel, float b) {
	float a = ownThermo.depth;
	int solid = solidOf(idOf(j));
	Vec at = crossing(ownPlace, image.flip * r, a, b);
	// A jump's chance cannot be slowed without losing molecules.
	exchangeWithSolid(solid, surfaceValue(solid, at, time), surfaceFixed(solid, at, time), kernel * (MOLECULES > 0 ? lever(a, b) : fullLever(a, b)));
	addArea(solid, 2.0 * F * (a + b));
	toSolids += 2.0 * F * (a + b) / LATTICE_MOMENT * (at - ownPlace);
}

// D_ij = 4 D_i D_j/(D_i + D_j), or 0 if both are 0.
Mix pairRate(Vec otherPlace, Mix other, float kernel) {
	Mix rate = diffusivities(otherPlace, time, other);
	EACH_GROUP {
		vec4 a = ownDiffusivity.v[g], b = max(rate.v[g], 0.0);
		rate.v[g] = kernel * (CONSTANT_DIFFUSIVITY ? 2.0 * a : 4.0 * a * (b / max(a + b, 1e-37)));
	}
	return rate;
}

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	Vec q = overCutoff(here[0], position), r = q * CUTOFF;
	float u = inside(length(q)), F = KERNEL_SLOPE * u * u;
	Thermo t = thermoOf(j);
	Mix other = fetchMix(current, j);
	if (!valid || u == 0.0) return;
	float kernel = F * (volumeOf(ownThermo) * volumeOf(t));
	if (SOLIDS > 0 && t.depth < 0.0) {
		meetSolid(j, r, F, kernel, -t.depth);
		return;
	}
	exchangeWithFluid(j, other, place(position), r, kernel, pairRate(place(position), other, kernel));
	for (int a = 0; a < DIM; a++)
		if (FLUXES > 0 && mirrors(a)) addArea(faceOf(a), 4.0 * F * (abs(r[a]) - faceDistance(a)));
}

// The flux at the surface's own concentration, where D (C_s - C)/depth = flux(C_s).
Mix fluxThrough(int surface, Vec at, float depth) {
	Mix c = own;
	depth = max(depth, MIN_DEPTH);
	for (int n = 0; n < SURFACE_ITERATIONS; n++) {
		Mix flux = surfaceFlux(surface, at, time, c), slope = surfaceFluxSlope(surface, at, time, c);
		EACH_GROUP {
			vec4 D = ownDiffusivity.v[g], uptake = mix(vec4(0.0), -slope.v[g], lessThan(slope.v[g], vec4(0.0)));
			vec4 change = (D * (own.v[g] - c.v[g]) + depth * flux.v[g]) / max(D + depth * uptake, 1e-37);
			c.v[g] += mix(vec4(0.0), change, greaterThan(D, vec4(0.0)));
		}
	}
	return surfaceFlux(surface, at, time, c);
}

Mix fluxFromSolid(int solid) {
	Vec way = toSolids * inversesqrt(dot(toSolids, toSolids) + 1e-30);
	return fluxThrough(solid, ownPlace + ownThermo.depth * way, ownThermo.depth);
}

// exchange calls the pass for each pair, and returns the rate at which fluxes add each species.
Mix exchange() {
	own = fetchMix(current, member(0));
	ownThermo = thermoOf(member(0));
	ownDiffusivity = diffusivities(place(positionOf(member(0))), time, own);
	if (!CONSTANT_DIFFUSIVITY) {
		// A concentration just below 0 may give a diffusivity just below 0, which counts as 0.
		Mix negative;
		EACH_GROUP negative.v[g] = abs(ownDiffusivity.v[g]) - ownDiffusivity.v[g];
		checkRange(negative, 2.0 * NEGLIGIBLE_DIFFUSIVITY, BAD_DIFFUSIVITY);
		EACH_GROUP ownDiffusivity.v[g] = max(ownDiffusivity.v[g], 0.0);
	}
	for (int s = 0; s < SURFACES; s++) area[s] = 0.0;
	toSolids = Vec(0.0);
	visitNeighbours();

	Mix gain = mixOf(0.0);
#if FLUXES
	for (int a = 0; a < DIM; a++) {
		float share = area[2 * a] + area[2 * a + 1];
		if (!MIRRORED[a] || share == 0.0) continue;
		Mix flux = fluxThrough(faceOf(a), onFace(a), faceDistance(a));
		EACH_GROUP gain.v[g] += share * flux.v[g];
	}
	for (int s = 6; s < SURFACES; s++) {
		if (area[s] == 0.0) continue;
		Mix flux = fluxFromSolid(s);
		EACH_GROUP gain.v[g] += area[s] * flux.v[g];
	}
#endif
	return gain;
}
