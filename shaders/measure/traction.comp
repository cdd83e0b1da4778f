#version 430 core
// Gives a gauge the opposite of what its surface does to the fluid in force.comp.

#include "common/common.glsl"
#define MIRRORED WALLED
#include "cells/neighbours.glsl"
#include "fluid/pairs.glsl"
#include "measure/gauge.glsl"
#if DRIVES
#include "fluid/drive.glsl"
#endif

uniform uint gauged; // the surface
uniform float dt;

Vec force; // of that surface, over KERNEL_SLOPE
vec3 turn;

// Its share in each component of the force of the image's fluid, and of its solids.
struct Shares { Vec fluid, solids; };
Shares ofWhole, ofFriction;

// Of the shifted scheme: all friction, and the surface's parts of byWalls and bySolids.
Vec friction, ownByWalls;
float ownBySolids;

// Pairs that feel only what departs from hydrostatics are not quite opposite. What is left
// over in the layer that touches a surface counts as the surface's, which makes that layer a
// control volume. A contact is a sum of (1-q)^2.
Vec unopposed, ownContact;
float contact;

bool gaugesFace() { return int(gauged) < FIRST_SOLID; }

// What is across a mirror belongs to its wall, so a uniform pressure is right in a corner.
Shares sharesOf(uint axes) {
	Vec along, across;
	for (int a = 0; a < DIM; a++) {
		along[a] = float((axes >> a & 1u) == 0u);
		across[a] = float(mirrors(a) && faceOf(a) == int(gauged));
	}
	return Shares(across + along * dot(across, across) / float(max(bitCount(axes), 1)), gaugesFace() ? across : along);
}

Vec shareIn(Shares shares, int j, bool solid) {
	return !solid ? shares.fluid : gaugesFace() || solidOf(idOf(j)) == int(gauged) ? shares.solids : Vec(0.0);
}

void enterImage() {
	velocity[0] = image.flip * (velocityOf(member(0)) - imageDrift());
	ofFriction = ofWhole = sharesOf(image.axes);
#if DRIVEN
	// An inlet or an outlet takes no friction, since the surface runs on beyond it.
	ofFriction = sharesOf(image.axes & ~(1u << DRIVEN_AXIS));
#endif
}

void leaveImage() {}

// A central force has the same moment wherever on its line it acts.
Vec meeting(Vec r, Thermo other) {
	if (CENTRAL > 0) return ownPlace;
	if (!gaugesFace()) return crossing(ownPlace, r, own[0].depth, abs(other.depth));
	return ownPlace - r * (faceDistance(int(gauged) / 2) / max(abs(r[gauged / 2u]), 1e-20));
}

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	Thermo other = thermoOf(j);
#if BODIES
	loadOtherSide(texel, lane, valid);
#endif
	measureGaps(position, valid);
	Pair p = pairWith(0, j, position, image.parity * velocityAt(texel, lane), other, valid);
	Vec r = image.flip * p.gap.q * CUTOFF;
	bool solid = SOLIDS > 0 && other.depth < 0.0;
	Vec share = shareIn(ofWhole, j, solid), frictionShare = DRIVEN > 0 ? shareIn(ofFriction, j, solid) : share;
	bool isOwn = valid && frictionShare != Vec(0.0);

#if DRIVES
	// The pressure is that of opposite forces, with what lies beyond the surface in hydrostatic balance.
	float pressure = p.pressure, u = p.gap.u, solidsBefore = bySolids;
	if (PRESSED) pressure += dot(weight[0], solid ? -r : unmirrored(0, position) - r);
	Vec wallsBefore = byWalls;
	takeDrive(p, position, other, valid);
	Vec f = image.flip * pairForce(p, valid);
	friction += f;
	f += pressure * u * u * r;
	if (PRESSED && valid) {
		unopposed += (dot(weight[0], r) - 2.0 * own[0].pressure) * u * u * r;
		ownContact += share * u * u;
		contact += solid || image.axes != 0u ? u * u : 0.0;
	}
	if (isOwn) {
		ownByWalls += byWalls - wallsBefore;
		ownBySolids += bySolids - solidsBefore;
	}
#else
	Vec f = image.flip * pairForce(p, valid);
#endif
	f *= share;
	p.pressure = 0.0;
	if (DRIVEN > 0) f += (frictionShare - share) * image.flip * pairForce(p, valid);
	if (isOwn) {
		force += f;
		turn += moment(int(gauged), meeting(r, other), f);
	}
}

#if DRIVES
// heldDrive is the surface's part of what besideSurfaces adds to the particle's force.
Vec heldDrive(Vec body) {
	const float SHARE = KERNEL_SLOPE / VISCOSITY;
	Vec push = KERNEL_SLOPE * CUTOFF * pressureSum + (PRESSED ? Vec(0.0) : body), perShare = -push * SHARE / max(SHARE * byWalls, 1.0);
	if (gaugesFace()) return perShare * ownByWalls;
	Vec without = KERNEL_SLOPE * friction + push + perShare * byWalls;
	float ownShare = clamp(ownBySolids / max(bySolids, 1e-30), 0.0, 1.0); // seen head on, a solid's share may round to below 0
	return ownShare * (besideSurfaces(KERNEL_SLOPE * friction, body) - without);
}
#endif

void takeTile() {
	if (!mayFeel(int(gauged), member(0))) return;
	int i = member(0);
	Vec body = bodyAccelerationOf(i), held = Vec(0.0);
	loadMember(0);
	force = friction = ownByWalls = unopposed = ownContact = Vec(0.0);
	turn = vec3(0.0);
	ownBySolids = contact = 0.0;
#if DRIVES
	startDrive();
#endif
	visitNeighbours();
#if DRIVES
	held = heldDrive(body);
	if (PRESSED) held += (KERNEL_SLOPE * unopposed - body) * ownContact / (contact + FAINT_CONTACT);
#endif
	tallyImpulse(int(gauged), -dt * (KERNEL_SLOPE * force + held), -dt * (KERNEL_SLOPE * turn + moment(int(gauged), ownPlace, held)));
}

#include "cells/tiles.glsl"
