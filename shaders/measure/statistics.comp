#version 430 core
// Summarises four quantities over a share of the fluid particles. The sums are of
// deviations from the share's first value, so a large mean costs no digits.

#include "common/common.glsl"
#include "common/particles.glsl"
#include "common/mix.glsl"
#include "generated/diffusivityBound"
#if VISCOSITY_VARIES
#include "fluid/own_viscosity.glsl"
#endif

uniform float time;
uniform uint ownedFirst, ownedEnd, shares, quantity;
uniform usamplerBuffer starts, laps;
uniform samplerBuffer residuals;

struct Summary { vec4 count, shift, sum, squares, least, most; };
layout(std430) writeonly buffer Summaries { Summary summaries[]; };

Vec displacement(int i) {
	if (AT_REST > 0) return Vec(0.0);
	UVec now = positionOf(i), start = UVec(texelFetch(starts, i));
	IVec nearest = IVec(now - start);
	IVec boxes = (IVec(texelFetch(laps, i)) >> 1) - IVec(lessThan(now, start)) + IVec(lessThan(nearest, IVec(0)));
	return Vec(nearest) * FIXED_UNIT + Vec(boxes) * SITES;
}

vec4 measure(int i, out vec4 residual) {
	residual = vec4(0.0);
#if MEASURED == 0
	vec4 motion = vec4(0.0, 0.0, 0.0, length(velocityOf(i)));
	for (int a = 0; a < DIM; a++) motion[a] = velocityOf(i)[a];
	return motion;
#elif MEASURED == 1
	float bound = diffusivityBound(place(positionOf(i)), time, fetchMix(species, i)), viscosity = 0.0;
#if VISCOSITY_VARIES // a fluid at rest has no pass of its own to check it
	viscosity = AT_REST > 0 ? checkedViscosity(i, i, time) : viscosityOf(i, i, time);
#endif
	return vec4(1.0 / volumeOf(thermoOf(i)), dot(displacement(i), displacement(i)), bound, viscosity);
#else
	residual = texelFetch(residuals, i * GROUPS + int(quantity) - 2);
	return texelFetch(species, i * GROUPS + int(quantity) - 2);
#endif
}

void main() {
	if (idle()) return;
	Summary s = Summary(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0), vec4(3e38), vec4(-3e38));
	vec4 lost = vec4(0.0), residual;
	for (int i = int(ownedFirst) + invocation(); i < int(ownedEnd); i += int(shares)) {
		if (isSolid(i)) continue;
		vec4 value = measure(i, residual);
		if (s.count.x == 0.0) s.shift = value;
		precise vec4 deviation = (value - s.shift) + residual;
		accumulate(s.sum, lost, deviation);
		s.count += 1.0;
		s.squares += deviation * deviation;
		s.least = min(s.least, value);
		s.most = max(s.most, value);
	}
	summaries[invocation() * (2 + GROUPS) + int(quantity)] = s;
}
