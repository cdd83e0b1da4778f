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

struct Pair {
	Vec q;            // r over the cutoff
	Vec v;            // v_i - v_j
	float pressure;   // p_i/d_i^2 + p_j/d_j^2
	float rootVolume; // (d_i d_j)^(-1/2), times the root of any lever
	float xiAlong;    // xi.e, where a = 0 and only that counts
	Vec xi;
};

// pairForce is over KERNEL_SLOPE. At r = 0, e is 0.
Vec pairForce(Pair p, bool valid) {
	float q2 = dot(p.q, p.q) + 1e-30, overQ = inversesqrt(q2), u = inside(q2 * overQ);
	float root = u * p.rootVolume; // sqrt(g/KERNEL_SLOPE)
	float pressure = CUTOFF * p.pressure * (u * u);
	float amplitude = THERMAL ? noiseScale * (NOISE_UNIT * inversesqrt(KERNEL_SLOPE)) : 0.0;
#if CENTRAL
	float rootOverQ = root * overQ;
	float along = pressure + rootOverQ * (amplitude * sqrt(FRICTION_B) * p.xiAlong - FRICTION_B * rootOverQ * dot(p.v, p.q));
	return p.q * (valid ? along : 0.0);
#else
	Vec e = p.q * overQ;
	Vec friction = FRICTION_A * p.v + FRICTION_B * dot(p.v, e) * e;
	Vec noise = sqrt(FRICTION_A) * p.xi + (sqrt(FRICTION_A + FRICTION_B) - sqrt(FRICTION_A)) * dot(p.xi, e) * e;
	return valid ? pressure * p.q + root * (amplitude * noise - root * friction) : Vec(0.0);
#endif
}
