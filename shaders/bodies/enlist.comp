#version 430 core
// Puts the bodies of one kind into the chains of nearest.glsl. A body has an invocation,
// and a link, for each cell of the block round it.

#include "common/common.glsl"
#include "bodies/nearest.glsl"

uniform uint firstBody, firstLink;
layout(std430) buffer BodyHeads { int heads[]; };
layout(std430) writeonly buffer BodyLinks { ivec2 links[]; };

void main() {
	if (idle()) return;
	IVec span = SPAN[poseOf(int(firstBody)).kind], cell;
	int rest = invocation(), link = int(firstLink) + rest;
	for (int a = 0; a < DIM; a++) {
		cell[a] = rest % span[a];
		rest /= span[a];
	}
	int body = int(firstBody) + rest;
	Pose pose = poseOf(body);
	const Vec SIDE = SITES / Vec(BODY_CELLS);
	Vec x = Vec(IVec(pose.position)) * FIXED_UNIT; // in a periodic box, any image of the pivot serves
	cell += IVec(floor((x - REACH[pose.kind]) / SIDE));
	if (shapeDepth(pose.kind, toOwn(pose, (Vec(cell) + 0.5) * SIDE - x)) >= LISTED_WITHIN) return;
	for (int a = 0; a < DIM; a++) {
		if (WALLED[a] && (cell[a] < 0 || cell[a] >= BODY_CELLS[a])) return;
		cell[a] = (cell[a] + 4 * BODY_CELLS[a]) % BODY_CELLS[a];
	}
	links[link] = ivec2(body, atomicExchange(heads[bodyCellIndex(cell)], link));
}
