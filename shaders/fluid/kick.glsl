#include "common/dither.glsl"

uniform float dt;

Vec halfKick(Vec v, Vec a) {
	precise Vec change = 0.5 * dt * a + dither * LAST_PLACE(v);
	precise Vec kicked = v + change;
	return kicked;
}
