// Makes a Pair of a neighbour: one in the fluid, an image, or a solid's particle.
//
// Beyond a wall lies the fluid's image, with the velocity along the wall turned
// round the wall's own. Its friction is symmetric, so noise can balance it exactly.

#include "fluid/pair_force.glsl"
#include "common/extrapolate.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "generated/bodyAcceleration"
#include "generated/surfaceVelocity"
#include "generated/solidOf"
#if DRIVEN && SHIFTED
#include "inflow/outlet.glsl"
#endif
#if BODIES
#include "bodies/depth.glsl"
#endif
#if VISCOSITY_VARIES
#include "fluid/pair_viscosity.glsl"
#endif

uniform float time;

Thermo own[TILE];
Vec velocity[TILE]; // as the image has it
Vec weight[TILE];   // the gradient of p/d^2 that would hold the body force

Vec bodyAccelerationOf(int i) { return bodyAcceleration(place(positionOf(i)), time, fetchMix(species, homeOf(i))); }

void loadMember(int m) {
	own[m] = thermoOf(member(m));
#if BODIES
	loadOwnSide(m, member(m));
#endif
#if VISCOSITY_VARIES
	ownFluidity[m] = fluidityOf(member(m));
#endif
	if (PRESSED) weight[m] = bodyAccelerationOf(member(m)) / FORCE_MOMENT;
}

// Under a force, a pair of the shifted scheme feels only what departs from hydrostatics, so
// rest is exact however the particles lie. The force itself comes in through the sum.
float beyondHydrostatics(int m, UVec position, Thermo other) {
	Vec r = unmirrored(m, position);
#if DRIVEN && SHIFTED
	if (beyondOutlet()) { // the image is turned round the outlet's pressure
		other.pressure = 2.0 * outletPressure() - other.pressure;
		r[DRIVEN_AXIS] = -CUTOFF * gaps[m].q[DRIVEN_AXIS];
	}
#endif
	float departure = other.pressure - own[m].pressure + dot(weight[m], r);
#if BODIES
	departure *= feltShare(m);
#endif
	return departure;
}

// A component that an odd number of the mirrors turn round goes about their mean velocity.
Vec imageDrift() {
	Vec sum = Vec(0.0), count = Vec(0.0);
	for (int a = 0; a < DIM; a++) {
		if (!mirrors(a)) continue;
		Vec along = Vec(1.0);
		along[a] = 0.0;
		sum += along * surfaceVelocity(faceOf(a), onFace(a), time);
		count += along;
	}
	return (1.0 - image.parity * image.flip) * sum / max(count, 1.0);
}

// The end with the lower key takes xi, and the other what balances it. A
// particle and its own image take both, over sqrt(2).
void drawNoise(inout Pair p, uint key, uint otherKey) {
	uint word = derive(key * otherKey, image.axes);
	float first = key == otherKey ? sqrt(0.5) : float(key < otherKey), second = key == otherKey ? sqrt(0.5) : 1.0 - first;
	p.xiAlong = centred(word) * (HAS_IMAGES ? first + second * image.parity : 1.0);
	for (int a = 0; a < DIM; a++)
		p.xi[a] = centred(derive(word, 8u + uint(a))) * (first * image.flip[a] - second * image.parity);
}

// Against a solid's particle, the velocity runs on in a straight line through the surface.
void meetSolid(inout Pair p, int j, Thermo other) {
	float a = own[0].depth, b = -other.depth;
	Vec at = crossing(ownPlace, image.flip * p.gap.q * CUTOFF, a, b);
	p.v = image.flip * (velocityOf(member(0)) - surfaceVelocity(solidOf(idOf(j)), at, time));
#if SHIFTED
	p.rootVolume = volumeOf(own[0]) * sqrt(fullLever(a, b));
	p.pressure = 2.0 * own[0].pressure;
#else
	p.rootVolume *= sqrt(lever(a, b));
	p.pressure += osmoticPressure(member(0)) * volumeOf(other) * volumeOf(other);
	if (PRESSED) p.pressure -= dot(weight[0], image.flip * p.gap.q * CUTOFF);
#endif
}

// v is the neighbour's velocity, times the image's parity. Its gaps have been measured.
Pair pairWith(int m, int j, UVec position, Vec v, Thermo other, bool valid) {
	Pair p = Pair(gaps[m], velocity[m] - v, own[m].pressure + other.pressure,
		own[m].rootVolume * other.rootVolume, 0.0, Vec(0.0));
	if (THERMAL) drawNoise(p, own[m].key, other.key);
#if BODIES
	if (SOLIDS == 0 || other.depth >= 0.0) p.rootVolume *= sqrt(bodyLever(m, FLOW_BEND));
	if (SHIFTED > 0 && !PRESSED) p.pressure *= mirroring(m);
#endif
	if (SOLIDS > 0 && valid && other.depth < 0.0) meetSolid(p, j, other);
	else if (PRESSED && SHIFTED == 0 && image.axes != 0u) p.pressure += dot(weight[0], unmirrored(0, position) - image.flip * p.gap.q * CUTOFF);
#if VISCOSITY_VARIES
	p.rootVolume *= inversesqrt(pairFluidity(m, j, valid));
#endif
	return p;
}
