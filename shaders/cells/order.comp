#version 430 core
// Moves each particle to its place: by cell, then by id. Every sum over
// neighbours then has one order, so a run repeats bit for bit.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "cells/cells.glsl"
#include "cells/near.glsl"

uniform usamplerBuffer members; // four to a texel
layout(std430) writeonly buffer NewPositions { StoredUVec newPositions[]; };
layout(std430) writeonly buffer NewVelocities { StoredVec newVelocities[]; };
layout(std430) writeonly buffer NewTags { uvec2 newTags[]; };
#if SPLIT
layout(std430) buffer Listed { uint list[]; }; // with its length at LIST_ROOM
#endif
#if SHIFTED
#include "common/solids.glsl"
#include "fluid/shifting.glsl"
layout(std430) writeonly buffer NewCompressions { float newCompressions[]; };
#endif

void main() {
	if (idle() || hasStrayed(positionOf(invocation()))) return;
	int i = invocation(), cell = cellIndex(cellAt(positionOf(i)));
	// A cell too full to order is too full for the walk, which reports it.
	int begin = startOf(cell), count = min(startOf(cell + 1) - begin, MAX_CANDIDATES), target = begin, texel = begin >> 2;
	uint id = idOf(i);
	do {
		uvec4 ids = texelFetch(members, texel);
		for (int lane = 0; lane < 4; lane++) target += int(uint(4 * texel + lane - begin) < uint(count)) & int(ids[lane] < id);
	} while (4 * ++texel < begin + count);
	newPositions[target] = PAD(positionOf(i));
	newVelocities[target] = PAD(velocityOf(i));
	newTags[target] = uvec2(id, homeOf(i));
#if SPLIT
	if (isNearSurface(positionOf(i))) list[atomicAdd(list[LIST_ROOM], 1u)] = uint(target);
#endif
#if SHIFTED
	newCompressions[target] = isFrozen(i) ? depthOf(i) - 1.0 : fetchShifting(homeOf(i), 0);
#endif
}
