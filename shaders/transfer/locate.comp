#version 430 core
// Notes the places of the particles with a range of ids.

#include "common/common.glsl"
#include "common/particles.glsl"

uniform uint firstId, ids;
layout(std430) writeonly buffer NewPlaces { uint newPlaces[]; };

void main() {
	if (idle()) return;
	uint at = idOf(invocation()) - firstId; // a lower id wraps to beyond the range
	if (at < ids) newPlaces[at] = uint(invocation());
}
