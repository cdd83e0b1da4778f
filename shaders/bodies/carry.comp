#version 430 core
// Comes between the bodies' move and the fluid's. It takes their particles along, and sees
// to it that the drift will leave no fluid inside: a particle that would come too near turns
// back, and the body takes the impulse, or in the shifted scheme it slides.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "bodies/depth.glsl"
#include "bodies/nearest.glsl"
#include "bodies/sums.glsl"
#include "fluid/kick.glsl"

layout(std430) writeonly buffer NewPositions { StoredUVec newPositions[]; };

// No particle closes in on a body by more in one step.
const float OUT_OF_REACH = 1.5;

// lacking is the way out to the least depth that a particle may have, which was at another before.
float lacking(float depth, float before) { return max(min(BOUNCE_DEPTH, before + CREEP) - depth, 0.0); }

#if SHIFTED
#include "fluid/shifting.glsl"

void keepOut(int i, Vec v, float before) {
	Vec shift = fetchShiftingVector(homeOf(i), AT_SHIFT);
	UVec next = moved(positionOf(i), dt * (v + shift));
	Nearest nearest = nearestBody(next, NO_BODY);
	if (nearest.depth < BOUNCE_DEPTH) setShiftingVector(homeOf(i), AT_SHIFT, shift + lacking(nearest.depth, before) / dt * normalOf(poseOf(nearest.body), next));
}
#else
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) buffer Laps { StoredIVec laps[]; };

// displace does not cross a face that has a surface: that is left to the drift.
void displace(int i, Vec way) {
	UVec position = positionOf(i), next = moved(position, way);
	IVec lap;
	for (int a = 0; a < DIM; a++) {
		lap[a] = int(way[a] > 0.0 && next[a] < position[a]) - int(way[a] < 0.0 && next[a] > position[a]);
		if (BOUNDED[a] && (lap[a] != 0 || WALLED[a] && next[a] > 0x7fffffffu)) next[a] = position[a];
	}
	newPositions[i] = PAD(next);
	if (lap != IVec(0)) laps[homeOf(i)] = PAD(IVec(laps[homeOf(i)]) + 2 * lap * IVec(not(BOUNDED)));
}

// One that turns back, along the normal, keeps its depth for this step.
void keepOut(int i, Vec v, float before) {
	UVec position = positionOf(i), next = moved(position, dt * v);
	Nearest nearest = nearestBody(next, NO_BODY);
	if (nearest.depth >= BOUNCE_DEPTH) return;
	Pose pose = poseOf(nearest.body);
	Vec arm = separation(position, pose.position), normal = normalOf(pose, next);
	float closing = max(dot(rigidVelocity(nearest.body, arm) - v, normal), 0.0);
	Vec change = 2.0 * closing * normal;
	newVelocities[i] = PAD(velocityOf(i) + change);
	addPush(nearest.body, OF_REBOUNDS, pushAt(arm, -change));
	displace(i, (max(dt * closing, lacking(nearest.depth, before)) - 2.0 * dt * closing) * normal); // the drift adds the change
}
#endif

void main() {
	if (idle()) return;
	int i = invocation();
	float before = bodyDepthOf(i);
	if (before < 0.0) {
		Member member = memberNumber(int(idOf(i) - FLUID_PARTICLES));
		Pose pose = poseOf(member.body);
		newPositions[i] = PAD(withinWalls(moved(pose.position, toBox(pose, member.offset))));
	} else if (before < OUT_OF_REACH) {
		keepOut(i, halfKick(velocityOf(i), accelerationOf(i)), before);
	}
}
