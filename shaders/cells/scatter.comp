#version 430 core
// Lists each cell's ids, in the chance order in which they were counted.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "cells/cells.glsl"

uniform usamplerBuffer ranks;
layout(std430) writeonly buffer Members { uint members[]; };

void main() {
	if (idle() || hasStrayed(positionOf(invocation()))) return;
	int i = invocation();
	members[startOf(cellIndex(cellAt(positionOf(i)))) + int(wordAt(ranks, i))] = idOf(i);
}
