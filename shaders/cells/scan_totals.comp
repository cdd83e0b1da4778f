#version 430 core
// The prefix sum, part 2: one work group turns the chunks' totals into their starts.
// It also empties the list of the particles near surfaces.

#include "common/common.glsl"

layout(std430) buffer ChunkStarts { uint chunkStarts[]; };
#if SPLIT
layout(std430) writeonly buffer Listed { uint list[]; };
#endif

shared uint totals[GROUP_SIZE];

void main() {
	const int SHARE = (CHUNKS + GROUP_SIZE - 1) / GROUP_SIZE;
	int lane = int(gl_LocalInvocationID.x), begin = lane * SHARE, end = min(begin + SHARE, CHUNKS);
#if SPLIT
	if (lane == 0 && !stalled()) list[LIST_ROOM] = 0u;
#endif
	uint sum = 0u;
	for (int k = begin; k < end; k++) sum += chunkStarts[k];
	totals[lane] = sum;
	memoryBarrierShared();
	barrier();
	uint start = 0u;
	for (int other = 0; other < lane; other++) start += totals[other];
	for (int k = begin; k < end; k++) {
		uint chunk = chunkStarts[k];
		chunkStarts[k] = start;
		start += chunk;
	}
}
