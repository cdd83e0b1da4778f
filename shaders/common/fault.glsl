// The status word keeps the earliest fault, which the host reads now and then.

layout(std430) buffer Status { uint firstFault, unfinished; };

uniform uint serial; // counts operations since the host last looked

const uint BAD_ACCELERATION = 0u, VELOCITY_BLEW_UP = 1u, DENSITY_BLEW_UP = 2u, BAD_DIFFUSIVITY = 3u,
	SPECIES_BLEW_UP = 4u, NO_CONVERGENCE = 5u, BAD_PROPENSITY = 6u, TOO_MANY_EVENTS = 7u,
	TOO_MANY_MOLECULES = 8u, JUMPS_TOO_LIKELY = 9u;

void fault(uint kind, int index) { atomicMin(firstFault, serial << 16 | kind << 12 | uint(index)); }
