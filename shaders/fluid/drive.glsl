// The drive is what pushes a particle of the shifted scheme, apart from friction.
//
// Beyond a surface the velocity runs on in a straight line, where the true profile
// curves by nu u'' = -drive. Friction on that curve would take up a share of the
// drive along the surface, so the share is taken off. Surfaces are then of second order.

#include "common/solids.glsl"

Vec pressureSum, normal;
Vec byWalls;    // the share of each component
float bySolids; // the share of what lies along the solids

void startDrive() {
	pressureSum = byWalls = normal = Vec(0.0);
	bySolids = 0.0;
	if (SOLIDS > 0 && own[0].depth < 2.0 * CUTOFF) normal = normalAt(place(positionOf(member(0))));
}

// takeDrive moves the pressure out of a pair, and sums the shares.
void takeDrive(inout Pair p, UVec position, Thermo other, bool valid) {
	Vec q = image.flip * p.gap.q;
	float overQ = overSize(1.0, p.gap), u = p.gap.u;
	bool solid = SOLIDS > 0 && other.depth < 0.0;
	if (PRESSED) p.pressure = solid ? 0.0 : beyondHydrostatics(0, position, other);
	pressureSum += q * (valid ? p.pressure * u * u : 0.0);
	p.pressure = 0.0;
	if (valid && solid) {
		// A frozen particle b deep misses u'' b (a + b)/2, seen from a particle at a.
		float b = -other.depth, across = dot(q, normal) * overQ, root = u * volumeOf(own[0]);
		bySolids += root * root * (FRICTION_A + FRICTION_B * (1.0 - across * across) / float(DIM - 1)) * b * (own[0].depth + b) * 0.5;
	} else if (valid && HAS_IMAGES && bitCount(image.axes) == 1) {
		// An image b beyond a wall misses u'' b^2.
		Vec across = 0.5 - 0.5 * image.flip, x = place(position);
		float b = dot(across, min(x, SITES - x)), root = u * (own[0].rootVolume * other.rootVolume) * b;
		byWalls += (1.0 - across) * root * root * (FRICTION_A + FRICTION_B * q * q * (overQ * overQ));
	}
}

// besideSurfaces adds what is left of the drive to the acceleration by friction.
Vec besideSurfaces(Vec friction, Vec body) {
	Vec push = KERNEL_SLOPE * CUTOFF * pressureSum + (PRESSED ? Vec(0.0) : body);
	push *= max(1.0 - KERNEL_SLOPE / VISCOSITY * byWalls, 0.0);
	push -= min(KERNEL_SLOPE / VISCOSITY * bySolids, 1.0) * (push - dot(push, normal) * normal);
	return (SOLIDS > 0 ? slowing(own[0].depth) : 1.0) * (friction + push);
}
