// The force of j on i, with g = F/(d_i d_j) and e the unit vector from j to i:
//
//   (p_i/d_i^2 + p_j/d_j^2) F r - g [a v + b (v.e) e]
//   + sqrt(2 kT g/dt) [sqrt(a) (xi - (xi.e) e) + sqrt(a+b) (xi.e) e]
//
// Swapping the particles negates r, v and xi and changes nothing else, so the
// two forces are exact opposites.

#include "common/kernel.glsl"
#include "common/noise.glsl"

uniform float noiseScale; // sqrt(2 kT/dt)

float noiseAmplitude = THERMAL ? noiseScale * (NOISE_UNIT * inversesqrt(KERNEL_SLOPE) * (CENTRAL > 0 ? sqrt(FRICTION_B) : 1.0)) : 0.0;

struct Pair {
	Gap gap;
	Vec v;            // v_i - v_j
	float pressure;   // p_i/d_i^2 + p_j/d_j^2
	float rootVolume; // (d_i d_j)^(-1/2), times the roots of any lever and of the viscosity over VISCOSITY
	float xiAlong;    // xi.e, where a = 0 and only that counts
	Vec xi;
};

// pairForce is over KERNEL_SLOPE. At r = 0, e is 0.
Vec pairForce(Pair p, bool valid) {
	float u = p.gap.u, root = u * p.rootVolume; // sqrt(g/KERNEL_SLOPE)
#if CENTRAL
	float rootOverR = overRawSize(root, p.gap);
	float along = FIXED_UNIT.x * p.pressure * (u * u) + rootOverR * (noiseAmplitude * p.xiAlong - FRICTION_B * rootOverR * dot(p.v, p.gap.raw));
	return p.gap.raw * mix(0.0, along, valid);
#else
	Vec q = p.gap.q;
	float pressure = CUTOFF * p.pressure * (u * u);
	Vec e = q * overSize(1.0, p.gap);
	Vec friction = FRICTION_A * p.v + FRICTION_B * dot(p.v, e) * e;
	Vec noise = sqrt(FRICTION_A) * p.xi + (sqrt(FRICTION_A + FRICTION_B) - sqrt(FRICTION_A)) * dot(p.xi, e) * e;
	return mix(Vec(0.0), pressure * q + root * (noiseAmplitude * noise - root * friction), BVec(valid));
#endif
}
