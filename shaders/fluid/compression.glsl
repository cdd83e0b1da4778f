// Stores a compression of the shifted scheme, and what the pair passes need of it.

#include "common/mix.glsl"
#include "common/solids.glsl"
#include "fluid/pressure.glsl"
#include "fluid/shifting.glsl"

layout(std430) writeonly buffer NewThermo { uvec4 newThermo[]; };

void setCompression(int i, float e) {
	float d = LATTICE_DENSITY * (1.0 + e);
	if (!within(d, MAX_COMPRESSION) || d * MAX_EXPANSION < 1.0) fault(DENSITY_BLEW_UP, 0);
	COMPRESSION(homeOf(i)) = e;
	newThermo[i] = floatBitsToUint(vec4(inversesqrt(d), compressedPressure(e) / (d * d), 0.0, depthOf(i)));
}
