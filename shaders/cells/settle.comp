#version 430 core
// Brings one array, of WORDS a particle, from the particles' homes into their present order.

#include "common/common.glsl"
#include "common/particles.glsl"

#if WORDS % 4 == 0
#define Texel uvec4
const int TEXELS = WORDS / 4;
#elif WORDS % 2 == 0
#define Texel uvec2
const int TEXELS = WORDS / 2;
#else
#define Texel uint
const int TEXELS = WORDS;
#endif

uniform usamplerBuffer source;
layout(std430) writeonly buffer Target { Texel target[]; };

void main() {
	if (idle()) return;
	int i = invocation(), home = homeOf(i);
	for (int k = 0; k < TEXELS; k++) target[i * TEXELS + k] = Texel(texelFetch(source, home * TEXELS + k));
}
