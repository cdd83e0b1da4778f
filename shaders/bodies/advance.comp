#version 430 core
// The first half of a body's Verlet step. A given motion is that of the step's middle, which is the time here.

#include "common/common.glsl"
#include "bodies/motion.glsl"

void move(inout Body b) {
	IVec stride = strideOf(Vec(b.velocity) * dt);
	for (int a = 0; a < DIM; a++) {
		uint next = b.position[a] + uint(stride[a]);
		if (!WALLED[a]) b.laps[a] += int(stride[a] > 0 && next < b.position[a]) - int(stride[a] < 0 && next > b.position[a]);
		b.position[a] = next;
	}
}

// q becomes exp(spin dt/2) q. The last term holds its length at 1.
void turn(inout Body b) {
	vec4 q = b.orientation;
	vec3 h = 0.5 * dt * asTurn(b.spin);
	float square = dot(h, h);
	if (square == 0.0) return;
	vec4 product = vec4(q.w * h + cross(h, q.xyz), -dot(h, q.xyz));
	b.orientation = dithered(q, (1.0 - square / 6.0) * product - (square * (0.5 - square / 24.0) + 0.25 * (dot(q, q) - 1.0)) * q);
	if (DIM == 2 && q.w < 0.0) b.laps.z += int(b.orientation.z < 0.0) - int(q.z < 0.0);
}

void main() {
	if (idle()) return;
	Body b = bodies[invocation()];
	b.velocity = dithered(b.velocity, 0.5 * dt * b.acceleration);
	b.spin = dithered(b.spin, 0.5 * dt * b.angularAcceleration);
	giveMotion(b, originOf(b) + 0.5 * dt * Vec(b.velocity), time);
	if (within(dt * (length(b.velocity) + RADIUS[kindOf(b)] * length(b.spin)), CUTOFF)) {
		move(b);
		turn(b);
	} else {
		fault(BODY_BLEW_UP, kindOf(b));
	}
	bodies[invocation()] = b;
}
