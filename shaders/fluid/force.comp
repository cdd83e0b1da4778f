#version 430 core
// Sums the forces, and ends the Verlet step. With dt = 0 the velocity stays.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "cells/tiles.glsl"
#include "fluid/pairs.glsl"
#include "fluid/kick.glsl"

layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) writeonly buffer NewAccelerations { StoredVec newAccelerations[]; };

Vec force[TILE]; // as the image has it

#if DRIVES
#include "fluid/drive.glsl"
#endif

#if DRIVEN
#include "inflow/openings.glsl"
uniform float stepWidth;
#endif

const bool HYDROSTATIC = SHIFTED > 0 && PRESSED;

void enterImage() {
	FOR_MEMBERS(velocity[m] = image.flip * (velocityOf(member(m)) - imageDrift()));
	force[0] *= image.flip;
}

void leaveImage() { force[0] *= image.flip; }

void addPair(int m, int j, UVec position, Vec v, Thermo other, bool valid) {
	Pair p = pairWith(m, j, position, v, other, valid);
#if DRIVES
	takeDrive(p, position, other, valid);
#else
	if (HYDROSTATIC) p.pressure = beyondHydrostatics(m, position, other);
#endif
	force[m] += pairForce(p, valid);
}

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	Vec v = image.parity * velocityAt(texel, lane);
	Thermo other = thermoOf(j);
#if BODIES
	loadOtherSide(texel, lane, valid);
#endif
	measureGaps(position, valid);
	FOR_MEMBERS(addPair(m, j, position, v, other, valid));
}

bool badBody;

void finish(int m) {
	int i = member(m);
	Vec body = bodyAccelerationOf(i);
#if DRIVES
	Vec a = isFrozen(i) ? Vec(0.0) : besideSurfaces(KERNEL_SLOPE * force[m], body);
#else
	Vec a = isFrozen(i) ? Vec(0.0) : KERNEL_SLOPE * force[m] + (HYDROSTATIC ? Vec(0.0) : body);
#endif
	if (!isMember(m)) return;
#if DRIVEN
	if (!BULK && onConveyor(positionOf(i)) && !isSolid(i)) a = (inletVelocity(positionOf(i), time + 0.5 * stepWidth) - velocityOf(i)) / stepWidth;
#endif
	badBody = badBody || !isSolid(i) && !within(dot(body, body), 1e37);
	newAccelerations[i] = PAD(a);
	newVelocities[i] = PAD(halfKick(velocityOf(i), a));
}

void takeTile() {
	FOR_MEMBERS(loadMember(m); force[m] = Vec(0.0));
#if DRIVES
	startDrive();
#endif
	visitNeighbours();
	badBody = false;
	FOR_MEMBERS(finish(m));
	if (badBody) fault(BAD_ACCELERATION, 0);
}
