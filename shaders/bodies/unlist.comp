#version 430 core
// Empties the chains of nearest.glsl.

#include "common/common.glsl"

layout(std430) writeonly buffer BodyHeads { int heads[]; };

void main() {
	if (!idle()) heads[invocation()] = -1;
}
