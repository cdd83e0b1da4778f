#version 430 core
// The prefix sum of the cell counts, part 1: the total of each chunk of cells.

#include "common/common.glsl"

uniform usamplerBuffer countTexels;
layout(std430) writeonly buffer ChunkStarts { uint chunkStarts[]; };

void main() {
	if (idle()) return;
	uvec4 sum = uvec4(0u);
	for (int k = 0; k < CHUNK_TEXELS; k++) sum += texelFetch(countTexels, invocation() * CHUNK_TEXELS + k);
	chunkStarts[invocation()] = sum.x + sum.y + sum.z + sum.w;
}
