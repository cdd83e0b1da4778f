#version 430 core
// Sums the forces that the force pass has found on the bodies' particles. An invocation takes a few in turn.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "bodies/sums.glsl"

uniform usamplerBuffer memberPlaces;

void main() {
	if (idle()) return;
	int n = invocation() * PIECE, end = min(n + PIECE, int(MEMBERS));
	Member member = memberNumber(n);
	do {
		int body = member.body;
		Pose pose = poseOf(body);
		Push sum = Push(Vec(0.0), vec3(0.0));
		do {
			Push own = pushAt(toBox(pose, member.offset), accelerationOf(int(texelFetch(memberPlaces, n).x)));
			sum = Push(sum.along + own.along, sum.turn + own.turn);
			member = memberNumber(min(++n, end - 1));
		} while (n < end && member.body == body);
		addPush(body, OF_PAIRS, sum);
	} while (n < end);
}
