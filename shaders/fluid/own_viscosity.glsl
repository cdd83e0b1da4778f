// A particle's viscosity where it varies, over VISCOSITY.

#include "common/particles.glsl"
#include "common/mix.glsl"
#include "generated/relativeViscosity"

float viscosityOf(int i, int home, float time) { return relativeViscosity(place(positionOf(i)), time, fetchMix(species, home)); }

// checkedViscosity reports one that is not positive and finite, with the lowest site of the first pass to meet any.
float checkedViscosity(int i, int home, float time) {
	float value = viscosityOf(i, home, time);
	if (floatBitsToInt(value) > 0 && within(value, 3e38)) return value;
	IVec cell = min(IVec(place(positionOf(i))), IVec(SITES) - 1);
	int site = 0;
	for (int a = DIM - 1; a >= 0; a--) site = site * int(SITES[a]) + cell[a];
	if (firstFault >> 16 >= serial) atomicMin(faultSite, uint(site));
	fault(BAD_VISCOSITY, 0);
	return 1.0;
}
