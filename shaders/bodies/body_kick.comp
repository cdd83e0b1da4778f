#version 430 core
// Ends a body's Verlet step, and clears its sums. With dt = 0 a free motion stays.
//
//   M dV/dt = F        I dw/dt = T - w x I w, in the own frame

#include "common/common.glsl"
#include "bodies/motion.glsl"
#define CLEARS_SUMS
#include "bodies/sums.glsl"
#include "generated/bodyAcceleration"
#if GAUGES_BODIES
#include "measure/gauge.glsl"
#endif

// The pairs have given a body the weight of the fluid in its place. Where a pressure may hold
// that up, what is left is the excess over its true volume, and elsewhere over its particles.
Vec excessMass(Body b) { return MASS[kindOf(b)] - mix(Vec(b.laps.w), Vec(VOLUME[kindOf(b)]), BUOYED); }

vec3 throughInverseInertia(Body b, vec3 own) {
	int kind = kindOf(b);
	return TURNS_FREELY[kind] ? asTurn(vec4(rotated(b.orientation, INVERSE_INERTIA[kind] * own), 0.0)) : vec3(0.0);
}

void main() {
	if (idle()) return;
	int body = invocation();
	Body b = bodies[body];
	int kind = kindOf(b);
	Push pairs = pushOn(body, OF_PAIRS), rebounds = pushOn(body, OF_REBOUNDS), contacts = pushOn(body, OF_CONTACTS);
	for (int word = 0; word < BODY_LANES * SUM_WORDS; word++) bodySums[body * BODY_LANES * SUM_WORDS + word] = 0u;

	Vec x = originOf(b), pivot = place(withinWalls(UVec(b.position))), g = bodyAcceleration(pivot, time, mixOf(0.0));
	Vec toCentre = Vec(rotated(b.orientation, inSpace(CENTRE[kind])));
	Push weight = pushAt(toCentre, excessMass(b) * g);
	vec3 force = inSpace(pairs.along + contacts.along + weight.along) + givenForce(kind, x, time);
	vec3 torque = pairs.turn + contacts.turn + weight.turn + givenTorque(kind, x, time), spin = unrotated(b.orientation, b.spin.xyz);
	float perMass = MOVES_FREELY[kind] ? 1.0 / MASS[kind] : 0.0;
	b.acceleration.xyz = perMass * force;
	b.angularAcceleration.xyz = throughInverseInertia(b, unrotated(b.orientation, torque) - (DIM == 3 ? cross(spin, INERTIA[kind] * spin) : vec3(0.0)));
	b.velocity = dithered(b.velocity, 0.5 * dt * b.acceleration + vec4(perMass * inSpace(rebounds.along), 0.0));
	b.spin = dithered(b.spin, 0.5 * dt * b.angularAcceleration + vec4(throughInverseInertia(b, unrotated(b.orientation, rebounds.turn)), 0.0));
	giveMotion(b, x, time);
	if (!within(length(b.velocity) + length(b.spin) + length(b.acceleration) + length(b.angularAcceleration), 1e9)) fault(BODY_BLEW_UP, kind);
	bodies[body] = b;

#if GAUGES_BODIES
	Push lift = pushAt(toCentre, (excessMass(b) - MASS[kind]) * g); // the pairs' sum holds a weight, which is not the fluid's doing
	Vec impulse = dt * (pairs.along + lift.along) + rebounds.along;
	tallyImpulse(FIRST_BODY + kind, impulse, dt * (pairs.turn + lift.turn) + rebounds.turn + moment(FIRST_BODY + kind, pivot, impulse));
#endif
}
