#version 430 core
// Takes the mean from each compression of the shifted scheme, and scales what is left.

#include "common/common.glsl"
#include "fluid/compression.glsl"

uniform float mean, scale;

void main() {
	if (idle()) return;
	int i = invocation();
	setCompression(i, isSolid(i) ? 0.0 : (COMPRESSION(homeOf(i)) - mean) * scale);
}
