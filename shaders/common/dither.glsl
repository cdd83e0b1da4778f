// Rounding up or down by the dither, so that over many steps a change too small for one sum still counts in full.

uniform float dither; // spread evenly over (-1/2, 1/2) by the steps

#define LAST_PLACE(value) (uintBitsToFloat(floatBitsToUint(value) & 0x7f800000u) * (1.0 / 8388608.0))

// strideOf is a path in the units of a position.
IVec strideOf(Vec path) {
	Vec exact = clamp(path / FIXED_UNIT, -2e9, 2e9), whole = trunc(exact);
	return IVec(whole) + IVec(floor(exact - whole + 0.5 + dither));
}
