// What the two halves of a body's Verlet step share.

#include "bodies/body.glsl"
#include "common/dither.glsl"
#include "generated/bodyDrives"

layout(std430) buffer Bodies { Body bodies[]; };

uniform float dt, time;

vec4 dithered(vec4 value, vec4 change) {
	precise vec4 nudged = change + dither * LAST_PLACE(value);
	precise vec4 sum = value + nudged;
	return mix(sum, value, equal(change, vec4(0.0)));
}

int kindOf(Body b) { return KINDS == 1 ? 0 : int(b.position.w); }

// originOf is where the origin of the body's own frame is, unwrapped.
Vec originOf(Body b) {
	Vec x = place(UVec(b.position));
	for (int a = 0; a < DIM; a++) x[a] = WALLED[a] ? float(int(b.position[a])) * FIXED_UNIT[a] : x[a] + float(b.laps[a]) * SITES[a];
	return x - Vec(rotated(b.orientation, inSpace(PIVOT[kindOf(b)])));
}

// giveMotion sets what the case prescribes, with the origin at x.
void giveMotion(inout Body b, Vec x, float t) {
	int kind = kindOf(b);
	if (!MOVES_FREELY[kind]) b.velocity = vec4(givenVelocity(kind, x, t), 0.0);
	if (!TURNS_FREELY[kind]) b.spin = vec4(givenSpin(kind, x, t), 0.0);
}
