// A fluid particle at depth a and a particle b beyond a surface: the straight
// line through the fluid's value and the surface's differs between the two by
// lever times the difference to the surface.
float lever(float a, float b) { return 1.0 + b / max(a, MIN_DEPTH); }

// fullLever is lever down to TOUCH_DEPTH. slowing then keeps a particle's rates within those at MIN_DEPTH.
float fullLever(float a, float b) { return 1.0 + b / max(a, TOUCH_DEPTH); }
float slowing(float a) { return min(1.0, max(a, TOUCH_DEPTH) / MIN_DEPTH); }

// crossing is where that pair meets the surface, r being from b to a.
Vec crossing(Vec x, Vec r, float a, float b) { return x - r * (a / (a + b)); }
