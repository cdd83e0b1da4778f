#version 430 core
// Draws a field from the particles where they are: at each point, the mean of the
// fluid around it under a smooth kernel, or the value of the disc that covers it.

#include "draw/point.glsl"

uniform uint discs;

float sum, weights, nearest;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	if (!valid || isSolid(j)) return;
	float q = length(overCutoff(point, positionAt(texel, lane))), value = fieldOf(j);
	if (discs == 0u) {
		float w = weightAt(q);
		sum += w * value;
		weights += w;
	} else if (q < nearest) {
		nearest = q;
		sum = value;
		weights = 1.0;
	}
}

void main() {
	if (idle()) return;
	sum = weights = 0.0;
	nearest = radius;
	walkAroundPoint();
	samples[invocation()] = weights > 0.0 ? sum / weights : NOTHING;
}
