// In the shifted scheme the outlet's pressure gives way to sound, or the box would ring like an
// organ pipe. It is in proportion to what the step has packed into the whole fluid. That is
// summed in integers, so the order does not matter, and in several, so that few collide.

#ifdef PACKS
layout(std430) buffer Packed { int packedSums[]; };

void addPacked(float compression) {
	atomicAdd(packedSums[int(gl_WorkGroupID.x) % PACKED_SUMS * PACKED_STRIDE], int(roundEven(compression * PACKED_SCALE)));
}
#else
uniform usamplerBuffer packedSums;
uniform float outletGain; // p/d^2 over the sum

float outletPressure() {
	uint sum = 0u;
	for (int k = 0; k < PACKED_SUMS; k++) sum += texelFetch(packedSums, k * PACKED_STRIDE).x;
	return outletGain * float(int(sum));
}
#endif
