#version 430 core
// Sums the forces, and ends the Verlet step. With dt = 0 the velocity stays.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "fluid/pairs.glsl"
#include "fluid/kick.glsl"

layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) writeonly buffer NewAccelerations { StoredVec newAccelerations[]; };

Vec force[TILE]; // as the image has it

#if DRIVES
#include "fluid/drive.glsl"
#endif

void enterImage() {
	for (int m = 0; m < TILE; m++) velocity[m] = image.flip * (velocityOf(member(m)) - imageDrift());
	force[0] *= image.flip;
}

void leaveImage() { force[0] *= image.flip; }

void visit(int texel, int lane, bool valid) {
	UVec position = positionAt(texel, lane);
	Vec v = image.parity * velocityAt(texel, lane);
	Thermo other = thermoOf(texel * LANES + lane);
	for (int m = 0; m < TILE; m++) {
		Pair p = pairWith(m, texel * LANES + lane, position, v, other, valid);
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
