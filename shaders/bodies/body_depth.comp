#version 430 core
// Gives each particle its distance to the bodies. A body's own takes its velocity, and notes its place.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "bodies/nearest.glsl"

layout(std430) writeonly buffer NewBodyDepths { vec2 newBodyDepths[]; };
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) writeonly buffer MemberPlaces { int memberPlaces[]; };

void main() {
	if (idle()) return;
	int i = invocation();
	uint n = idOf(i) - FLUID_PARTICLES; // a lower id wraps to beyond the range
	if (n < MEMBERS) {
		Member member = memberNumber(int(n));
		float depth = length(member.toSurface);
		newBodyDepths[i] = vec2(-depth, clamp(depth * member.curvature, LEAST_BULGE, MOST_BULGE));
		newVelocities[i] = PAD(rigidVelocity(member.body, toBox(poseOf(member.body), member.offset)));
		memberPlaces[n] = i;
	} else {
		newBodyDepths[i] = vec2(isSolid(i) ? CUTOFF : max(nearestBody(positionOf(i), NO_BODY).depth, 1e-4), 0.0);
	}
}
