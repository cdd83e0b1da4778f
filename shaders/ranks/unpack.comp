#version 430 core
// Appends the particles that another rank has packed. What stays at their homes is
// left to unpack_homes.comp, since a shader has only 8 storage blocks.

#include "common/common.glsl"
#include "ranks/record.glsl"

uniform uint firstPlace, firstHome;
uniform usamplerBuffer mail;
layout(std430) writeonly buffer NewPositions { uint newPositions[]; };
layout(std430) writeonly buffer NewVelocities { uint newVelocities[]; };
layout(std430) writeonly buffer NewTags { uvec2 newTags[]; };

uint word(int k) { return texelFetch(mail, invocation() * RECORD_WORDS + k).x; }

void main() {
	if (idle()) return;
	int i = int(firstPlace) + invocation();
	newTags[i] = uvec2(word(0), int(firstHome) + invocation());
	for (int a = 0; a < DIM; a++) {
		newPositions[i * VECTOR_WORDS + a] = word(AT_POSITION + a);
		newVelocities[i * VECTOR_WORDS + a] = word(AT_VELOCITY + a);
	}
}
