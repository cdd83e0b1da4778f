// A particle's random key for one step, as in internal/model/noise.

uniform uint stepKey0, stepKey1;

uint particleKey(uint id) {
	const uint LOW_31 = 0x7fffffffu;
	uint x = (id + stepKey0) & LOW_31;
	x = (x ^ x >> 15) * 0x2c1b3c6du & LOW_31;
	x = (x ^ x >> 12 ^ stepKey1) * 0x297a2d39u & LOW_31;
	x = (x ^ x >> 15) * 0x7feb352du & LOW_31;
	return (x ^ x >> 16) << 1 | 1u;
}
