#version 430 core
// Formulas on a device whose quotients and roots are off by ULPS in the last place.
layout(local_size_x = 64) in;
uniform uint firstInvocation, endInvocation;
uniform float ulps;
layout(std430) buffer Values { float values[]; };

float rough(float x) { return x == 0.0 ? x : intBitsToFloat(floatBitsToInt(x) + int(ulps)); }
#define sqrt(x) rough(sqrt(x))
#define length(x) rough(length(x))
#define mod(a, b) (a - b * floor(rough(a / b)))

LIBRARY

void main() {
	uint i = firstInvocation + gl_GlobalInvocationID.x, at = COLUMNS * i;
	if (i >= endInvocation) return;
FORMULAS
}
