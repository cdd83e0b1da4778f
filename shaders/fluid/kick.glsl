uniform float dt;
uniform float dither; // spread evenly over (-1/2, 1/2) by the steps

// halfKick rounds up or down by the dither, so that over many steps a change
// too small for one float32 sum still counts in full.
Vec halfKick(Vec v, Vec a) {
	Vec lastPlace = uintBitsToFloat(floatBitsToUint(v) & 0x7f800000u) * (1.0 / 8388608.0);
	precise Vec change = 0.5 * dt * a + dither * lastPlace;
	precise Vec kicked = v + change;
	return kicked;
}
