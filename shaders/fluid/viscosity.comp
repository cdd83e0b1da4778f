#version 430 core
// Keeps the inverse of each particle's viscosity, which is held to what the step can carry.

#include "common/common.glsl"
#include "fluid/own_viscosity.glsl"

uniform float time, ceiling, gapViscosity;

layout(std430) writeonly buffer NewFluidities { float newFluidities[]; };

void main() {
	if (idle()) return;
	int i = invocation();
	newFluidities[i] = isSolid(i) ? -1.0 / gapViscosity : 1.0 / clamp(checkedViscosity(i, homeOf(i), time), 1e-30, ceiling);
}
