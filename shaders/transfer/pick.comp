#version 430 core
// Copies words of an array for the host, in the order of the particles' ids.

#include "common/common.glsl"

uniform usamplerBuffer places; // from locate.comp
uniform uint firstId;          // among those
uniform uint stride, taken;    // the words of a particle in the source, and in the chunk
uniform uint firstWord;
layout(std430) readonly buffer Source { uint source[]; };
layout(std430) writeonly buffer Chunk { uint chunk[]; };

void main() {
	if (idle()) return;
	uint i = uint(invocation()), from = texelFetch(places, int(firstId + i)).x;
	if (from == ~0u) return; // another rank has it
	for (uint k = 0u; k < taken; k++) chunk[firstWord + i * taken + k] = source[from * stride + k];
}
