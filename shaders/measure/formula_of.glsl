// A particle's value of the measure's formula.

#include "common/particles.glsl"
#include "common/mix.glsl"
#include "fluid/pressure.glsl"
#include "measure/exact.glsl"
#include "generated/measured"

uniform float time;
uniform uint firstWord; // of this measure, in Sums

// valueOf is NaN unless both the value and the condition are finite.
float valueOf(int i, out bool counts) {
	Thermo t = thermoOf(i);
	float d = 1.0 / volumeOf(t);
	float pressure = AT_REST > 0 || SHIFTED > 0 ? t.pressure * d * d + BACKGROUND_PRESSURE : statePressure(d) + osmoticPressure(i);
	vec3 v = vec3(0.0);
	for (int a = 0; a < DIM; a++) v[a] = velocityOf(i)[a];
	vec2 result = measured(place(positionOf(i)), time, fetchMix(species, homeOf(i)), v, d, pressure);
	counts = (floatBitsToUint(result.y) & 0x7fffffffu) != 0u;
	return within(result.x, 3.4e38) && within(result.y, 3.4e38) ? result.x : notANumber();
}
