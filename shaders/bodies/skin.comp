#version 430 core
// Sums the pressure of the fluid that touches each body.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "bodies/depth.glsl"
#include "bodies/nearest.glsl"
#include "bodies/skin.glsl"

void main() {
	if (idle()) return;
	int i = invocation();
	float weight = SKIN_DEPTH - bodyDepthOf(i);
	if (isSolid(i) || weight <= 0.0) return;
	int body = nearestBody(positionOf(i), NO_BODY).body;
	Pose pose = poseOf(body);
	addTo(body, SKIN_PRESSURE_LANE, weight * (thermoOf(i).pressure - aboveOwn(pose, separation(positionOf(i), pose.position))));
	addTo(body, SKIN_WEIGHT_LANE, weight);
}
