#version 430 core
// Sums the forces, and ends the Verlet step. With dt = 0 the velocity stays.
//
// Beyond a wall lies the fluid's image, with the velocity along the wall turned
// round the wall's own. Its friction is symmetric, so noise can balance it exactly.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "fluid/pair_force.glsl"
#include "common/extrapolate.glsl"
#include "fluid/kick.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "generated/bodyAcceleration"
#include "generated/surfaceVelocity"
#include "generated/solidOf"

uniform float time;
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) writeonly buffer NewAccelerations { StoredVec newAccelerations[]; };

Thermo own[TILE];
Vec force[TILE], velocity[TILE]; // as the image has them

Vec weight; // the gradient of p/d^2 that would hold the body force

#if DRIVES
#include "fluid/drive.glsl"
#endif

// A component that an odd number of the mirrors turn round goes about their mean velocity.
Vec imageDrift() {
	Vec sum = Vec(0.0), count = Vec(0.0);
	for (int a = 0; a < DIM; a++) {
		if (!mirrors(a)) continue;
		Vec along = Vec(1.0);
		along[a] = 0.0;
		sum += surfaceVelocity(faceOf(a), onFace(a), time);
		count += along;
	}
	return (1.0 - image.parity * image.flip) * sum / max(count, 1.0);
}

void enterImage() {
	for (int m = 0; m < TILE; m++) velocity[m] = image.flip * (velocityOf(member(m)) - imageDrift());
	force[0] *= image.flip;
}

void leaveImage() { force[0] *= image.flip; }

// The end with the lower key takes xi, and the other what balances it. A
// particle and its own image take both, over sqrt(2).
void drawNoise(inout Pair p, uint key, uint otherKey) {
	uint word = derive(key * otherKey, image.axes);
	float first = key == otherKey ? sqrt(0.5) : float(key < otherKey), second = key == otherKey ? sqrt(0.5) : 1.0 - first;
	p.xiAlong = centred(word) * (any(MIRRORED) ? first + second * image.parity : 1.0);
	for (int a = 0; a < DIM; a++)
		p.xi[a] = centred(derive(word, 8u + uint(a))) * (first * image.flip[a] - second * image.parity);
}

// Against a solid's particle, the velocity runs on in a straight line through the surface.
void meetSolid(inout Pair p, int j, Thermo other) {
	float a = own[0].depth, b = -other.depth;
	Vec at = crossing(ownPlace, image.flip * p.q * CUTOFF, a, b);
	p.v = image.flip * (velocityOf(member(0)) - surfaceVelocity(solidOf(idOf(j)), at, time));
#if SHIFTED
	p.rootVolume = volumeOf(own[0]) * sqrt(fullLever(a, b));
	p.pressure = 2.0 * own[0].pressure;
#else
	p.rootVolume *= sqrt(lever(a, b));
	p.pressure += osmoticPressure(member(0)) * volumeOf(other) * volumeOf(other);
	if (PRESSED) p.pressure -= dot(weight, image.flip * p.q * CUTOFF);
#endif
}

void visit(int texel, int lane, bool valid) {
	UVec position = positionAt(texel, lane);
	Vec v = image.parity * velocityAt(texel, lane);
	Thermo other = thermoOf(texel * LANES + lane);
	for (int m = 0; m < TILE; m++) {
		Pair p = Pair(overCutoff(here[m], position), velocity[m] - v, own[m].pressure + other.pressure,
			own[m].rootVolume * other.rootVolume, 0.0, Vec(0.0));
		if (THERMAL) drawNoise(p, own[m].key, other.key);
		if (SOLIDS > 0 && valid && other.depth < 0.0) meetSolid(p, texel * LANES + lane, other);
		else if (PRESSED && SHIFTED == 0 && image.axes != 0u) p.pressure += dot(weight, unmirrored(position) - image.flip * p.q * CUTOFF);
#if DRIVES
		takeDrive(p, position, other, valid);
#endif
		force[m] += pairForce(p, valid);
	}
}

void main() {
	if (idle()) return;
	for (int m = 0; m < TILE; m++) {
		own[m] = thermoOf(member(m));
		force[m] = Vec(0.0);
	}
	if (PRESSED) weight = bodyAcceleration(place(positionOf(member(0))), time, fetchMix(species, homeOf(member(0)))) / LATTICE_MOMENT;
#if DRIVES
	startDrive();
#endif
	visitNeighbours();
	for (int m = 0; m < TILE; m++) {
		int i = member(m);
		Vec body = bodyAcceleration(place(positionOf(i)), time, fetchMix(species, homeOf(i)));
#if DRIVES
		Vec a = isSolid(i) ? Vec(0.0) : besideSurfaces(KERNEL_SLOPE * force[m], body);
#else
		Vec a = isSolid(i) ? Vec(0.0) : KERNEL_SLOPE * force[m] + body;
#endif
		if (!isSolid(i) && !within(dot(body, body), 1e37)) fault(BAD_ACCELERATION, 0);
		if (!isMember(m)) continue;
		newAccelerations[i] = PAD(a);
		newVelocities[i] = PAD(halfKick(velocityOf(i), a));
	}
}
