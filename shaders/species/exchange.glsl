// What diffusion of concentrations and of whole molecules share: the rate
// w = D_ij g of each pair, and what each surface holds or lets through.

#define MIRRORED BOUNDED
#include "cells/neighbours.glsl"
#include "common/extrapolate.glsl"
#include "species/diffusivity.glsl"
#include "generated/surfaceFixed"
#include "generated/surfaceValue"
#include "generated/surfaceFlux"
#include "generated/surfaceFluxSlope"
#include "generated/solidOf"
#if BODIES
#include "bodies/depth.glsl"
#endif

uniform float time;
uniform samplerBuffer current; // the concentrations that drive the exchange

Mix own[TILE], ownDiffusivity[TILE];
Thermo ownThermo[TILE];

// Of the image's mirrors, how many fix each species, and at what mean value.
Mix fixedMirrors, mirrorValue;

float area[SURFACES]; // this particle's share of each surface, over its volume
Vec toSolids;         // the mean way to the solids' surface, times their area

// The pass defines these. r runs from j to the image.
void exchangeWithFluid(int m, int j, Mix other, Vec otherPlace, Vec r, float kernel, Mix rate);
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

#if BODY_EXCHANGES
#include "bodies/body_exchange.glsl"
#endif

void meetSolid(int j, Vec r, float F, float kernel, float b) {
	float a = ownThermo[0].depth;
	int solid = solidOf(idOf(j));
	Vec at = crossing(ownPlace, image.flip * r, a, b);
	// A jump's chance cannot be slowed without losing molecules.
	exchangeWithSolid(solid, surfaceValue(solid, at, time), surfaceFixed(solid, at, time), kernel * (MOLECULES > 0 ? lever(a, b) : fullLever(a, b)));
	addArea(solid, 2.0 * F * (a + b));
	toSolids += 2.0 * F * (a + b) / LATTICE_MOMENT * (at - ownPlace);
}

// Where every term is finite and has the kernel as a factor, a pair beyond the cutoff needs no test.
const bool PLAIN_PAIRS = CONSTANT_DIFFUSIVITY && CROSS_TERMS == 0 && MOLECULES == 0 && SOLIDS == 0 && !HAS_IMAGES;

void meet(int m, int j, Vec otherPlace, Thermo t, Mix other, Mix otherDiffusivity) {
	if (!PLAIN_PAIRS && gaps[m].u == 0.0) return;
	Vec r = gaps[m].q * CUTOFF;
	float F = KERNEL_SLOPE * gaps[m].u * gaps[m].u, kernel = F * (volumeOf(ownThermo[m]) * volumeOf(t));
#if BODY_EXCHANGES
	if (otherSide.inBody > 0.0) meetBody(F, kernel);
#endif
#if BODIES
	if (otherSide.inBody > 0.0) return;
#endif
	if (SOLIDS > 0 && t.depth < 0.0) {
		meetSolid(j, r, F, kernel, -t.depth);
		return;
	}
	exchangeWithFluid(m, j, other, otherPlace, r, kernel, pairRate(ownDiffusivity[m], otherDiffusivity, kernel));
	for (int a = 0; a < DIM; a++)
		if (FLUXES > 0 && mirrors(a)) addArea(faceOf(a), 4.0 * F * (abs(r[a]) - faceDistance(a)));
}

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	Thermo t = thermoOf(j);
	Mix other = fetchMix(current, orOwn(j, valid));
	t.rootVolume = mix(0.0, t.rootVolume, valid);
	Mix otherDiffusivity = diffusivities(place(position), time, other);
#if BODIES
	loadOtherSide(texel, lane, valid);
#endif
	measureGaps(position, valid);
	FOR_MEMBERS(meet(m, j, place(position), t, other, otherDiffusivity));
}

// The flux at the surface's own concentration, where D (C_s - C)/depth = flux(C_s).
Mix fluxThrough(int surface, Vec at, float depth) {
	Mix c = own[0];
	depth = max(depth, MIN_DEPTH);
	for (int n = 0; n < SURFACE_ITERATIONS; n++) {
		Mix flux = surfaceFlux(surface, at, time, c), slope = surfaceFluxSlope(surface, at, time, c);
		EACH_GROUP {
			vec4 D = ownDiffusivity[0].v[g], uptake = mix(vec4(0.0), -slope.v[g], lessThan(slope.v[g], vec4(0.0)));
			vec4 change = (D * (own[0].v[g] - c.v[g]) + depth * flux.v[g]) / max(D + depth * uptake, 1e-37);
			c.v[g] += mix(vec4(0.0), change, greaterThan(D, vec4(0.0)));
		}
	}
	return surfaceFlux(surface, at, time, c);
}

Mix fluxFromSolid(int solid) {
#if BODY_EXCHANGES
	if (solid >= FIRST_BODY) return fluxThrough(solid, bodyFoot, bodyDepthOf(member(0)));
#endif
	Vec way = toSolids * inversesqrt(dot(toSolids, toSolids) + 1e-30);
	return fluxThrough(solid, ownPlace + ownThermo[0].depth * way, ownThermo[0].depth);
}

Vec placeOf(int m) { return place(positionOf(member(m))); }

void loadMember(int m) {
	own[m] = fetchMix(current, member(m));
	ownThermo[m] = thermoOf(member(m));
	ownDiffusivity[m] = diffusivities(placeOf(m), time, own[m]);
	if (isMember(m) && !(BODIES > 0 && isSolid(member(m)))) checkDiffusivity(ownDiffusivity[m]);
	EACH_GROUP ownDiffusivity[m].v[g] = max(ownDiffusivity[m].v[g], 0.0);
}

// exchange calls the pass for each pair, and returns the rate at which fluxes add each species.
Mix exchange() {
	FOR_MEMBERS(loadMember(m));
	for (int s = 0; s < SURFACES; s++) area[s] = 0.0;
	toSolids = Vec(0.0);
#if BODY_EXCHANGES
	beginWithBodies();
	visitNeighbours();
	settleWithBody();
#else
	visitNeighbours();
#endif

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
