// An inlet with a velocity, and its outlet, are the ends of DRIVEN_AXIS. To friction both are walls.

#include "common/formula.glsl"
#include "generated/surfaceVelocity"

const int INLET = INLET_END[DRIVEN_AXIS];
const uint HIGH_FACE = 0x7fffffffu;

// The nearer of the two, and the distance to it.
int openEnd(UVec position) { return int(position[DRIVEN_AXIS] > HIGH_FACE / 2u); }
float fromOpening(UVec position) { return float(min(position[DRIVEN_AXIS], HIGH_FACE - position[DRIVEN_AXIS])) * FIXED_UNIT[DRIVEN_AXIS]; }

// inward gives the point at some distance from an end, in line with a position.
UVec inward(int end, UVec position, float away) {
	uint units = uint(away / FIXED_UNIT[DRIVEN_AXIS]);
	position[DRIVEN_AXIS] = end == 0 ? units : HIGH_FACE - units;
	return position;
}

Vec inletVelocity(UVec position, float t) { return surfaceVelocity(2 * DRIVEN_AXIS + INLET, place(inward(INLET, position, 0.0)), t); }

// A summed density would feel each particle come and go. So in the paper's scheme the first
// cutoff is a conveyor, with the density of the fluid beyond it, and the pressure fades out before the outlet.

bool onConveyor(UVec position) { return SHIFTED == 0 && openEnd(position) == INLET && fromOpening(position) < CUTOFF; }

float fadedDensity(UVec position, float d) {
	return openEnd(position) == INLET ? d : mix(LATTICE_DENSITY, d, clamp(fromOpening(position) / CUTOFF - 0.75, 0.0, 1.0));
}

// fadeShift is for a particle near an opening. If it is about to leave, its own image would push it back. If it has
// just come in, a shift would close the gap behind it, and the slow fluid beside a wall would get too few particles.
Vec fadeShift(UVec position, Vec v, Vec shift) {
	if ((v[DRIVEN_AXIS] > 0.0) == (openEnd(position) == 1)) shift[DRIVEN_AXIS] *= clamp(2.0 * fromOpening(position) / CUTOFF - 1.0, 0.0, 1.0);
	else shift *= clamp(fromOpening(position) - 1.0, 0.0, 1.0);
	return shift;
}
