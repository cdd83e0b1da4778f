#version 430 core
// Adds the forces of contact.glsl's energy, and their opposites. They have no friction.

#include "common/common.glsl"
#include "bodies/contact.glsl"

uniform samplerBuffer overlaps;
uniform float stiffness;
uniform uint points; // of all the kind's bodies

void repel(Point p, float x) {
	Touch touch = touchAt(p);
	Pose other = poseOf(max(touch.other.body, 0));
	Vec normal = touch.other.body == NO_BODY ? touch.normal : normalOf(other, p.position);
#if SOLIDS > 0
	if (touch.other.body == NO_BODY && normal == Vec(0.0)) normal = normalAt(place(withinWalls(p.position)));
#endif
	float share = x / max(x, sqrt(sqrt(sqrt(sumOf(p.body, OVERLAP_LANE))))), cube = share * share * share;
	Vec force = stiffness * weightOf(p, touch) * x * cube * cube * normal;
	addPush(p.body, OF_CONTACTS, pushAt(p.arm, force));
	if (touch.other.body != NO_BODY) addPush(touch.other.body, OF_CONTACTS, pushAt(separation(p.position, other.position), -force));
}

void main() {
	if (idle()) return;
	// Few points touch, and llvmpipe skips a branch for none. So an invocation seeks out those among many.
	int point = invocation() * PIECE, end = min(point + PIECE, int(points));
	do {
		float x;
		do x = texelFetch(overlaps, int(firstOverlap) + point).x;
		while (++point < end && x == 0.0);
		if (x > 0.0) repel(ownPoint(point - 1), x);
	} while (point < end);
}
