#version 430 core
// Brings one array from the particles' homes into their present order.

#include "common/common.glsl"
#include "common/particles.glsl"

uniform usamplerBuffer source; // in texels of two words, or of one if a particle has only one
uniform uint texels, texelWords;
layout(std430) writeonly buffer Target { uint target[]; };

void main() {
	if (idle()) return;
	uint i = uint(invocation()), home = uint(homeOf(invocation())), k = 0u;
	do {
		uvec2 words = texelFetch(source, int(home * texels + k)).xy;
		uint at = (i * texels + k) * texelWords;
		target[at] = words.x;
		if (texelWords == 2u) target[at + 1u] = words.y;
	} while (++k < texels);
}
