#version 430 core
// Counts the particles that have been loaded, or have come from other ranks.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "cells/cells.glsl"
#include "cells/count.glsl"

void main() {
	if (!idle()) countIn(invocation(), positionOf(invocation()));
}
