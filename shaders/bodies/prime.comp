#version 430 core
// Gives the bodies' particles what only the force pass may see: their pressure, and their slip.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "bodies/skin.glsl"

uniform usamplerBuffer memberPlaces;
uniform samplerBuffer slips;
layout(std430) writeonly buffer NewThermo { uvec4 newThermo[]; };
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };

void main() {
	if (idle()) return;
	int body = -1;
	float mean = 0.0;
	for (int n = invocation() * PIECE; n < min((invocation() + 1) * PIECE, int(MEMBERS)); n++) {
		int i = int(texelFetch(memberPlaces, n).x);
		if (SLIPS) newVelocities[i] = PAD(velocityOf(i) + Vec(texelFetch(slips, n)));
		if (SHIFTED == 0 || !PRESSED) continue;
		Member member = memberNumber(n);
		for (; body != member.body; body = member.body) mean = sumOf(member.body, SKIN_PRESSURE_LANE) / max(sumOf(member.body, SKIN_WEIGHT_LANE), 1e-30);
		Pose pose = poseOf(body);
		newThermo[i].y = floatBitsToUint(mean + aboveOwn(pose, toBox(pose, member.offset)));
	}
}
