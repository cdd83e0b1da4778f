#version 430 core
// A field's slope along one axis: that of the plane that fits the fluid around each
// point best. The slope of a kernel mean would be only half the true one at a wall.

#include "draw/point.glsl"

uniform uint axis;

float weights, mean;
vec3 centre, moment;
mat3 spread;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	if (!valid || isSolid(j)) return;
	Vec offset = overCutoff(positionAt(texel, lane), point);
	vec3 r = vec3(offset.xy, DIM == 3 ? offset[DIM - 1] : 0.0);
	float w = weightAt(length(r)), value = fieldOf(j);
	weights += w;
	mean += w * value;
	centre += w * r;
	moment += w * value * r;
	spread += outerProduct(w * r, r);
}

void main() {
	if (idle()) return;
	weights = mean = 0.0;
	centre = moment = vec3(0.0);
	spread = mat3(0.0);
	walkAroundPoint();
	float share = 1.0 / max(weights, 1e-20);
	centre *= share;
	// The ridge leaves the plane flat along any direction that the particles do not span.
	mat3 covariance = share * spread - outerProduct(centre, centre) + mat3(1e-6);
	vec3 slope = inverse(covariance) * (share * (moment - mean * centre));
	samples[invocation()] = weights > 0.0 ? dot(slope, vec3(equal(uvec3(axis), uvec3(0, 1, 2)))) / CUTOFF : NOTHING;
}
