#version 430 core
// The prefix sum, part 3: each cell's start. It clears the counts for the next step.

#include "common/common.glsl"

layout(std430) readonly buffer ChunkStarts { uint chunkStarts[]; };
layout(std430) buffer Counts { uvec4 counts[]; };
layout(std430) writeonly buffer NewCellStarts { uvec4 newCellStarts[]; };

void main() {
	if (idle()) return;
	uint start = chunkStarts[invocation()];
	for (int k = 0; k < CHUNK_TEXELS; k++) {
		int texel = invocation() * CHUNK_TEXELS + k;
		uvec4 n = counts[texel];
		newCellStarts[texel] = start + uvec4(0u, n.x, n.x + n.y, n.x + n.y + n.z);
		counts[texel] = uvec4(0u);
		start += n.x + n.y + n.z + n.w;
	}
}
