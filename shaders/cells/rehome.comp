#version 430 core
// Once its arrays are settled, a particle's home is where it is.

#include "common/common.glsl"

layout(std430) writeonly buffer NewTags { uvec2 newTags[]; };

void main() {
	if (idle()) return;
	newTags[invocation()].y = uint(invocation());
}
