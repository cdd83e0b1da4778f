// What the host reads now and then, without waiting for the work that follows.
layout(std430) buffer Status {
	uint firstFault;
	uint stalledAt;  // the ticket of the first reactions that were left unfinished
	uint passesUsed; // the most that any reactions have needed, if that is over 1
	uint faultSite;  // where the viscosity first went wrong
	uint errors[];   // each species' largest: floats, which order as their bits do
};

uniform uint serial; // counts operations since the host last waited
uniform uint ticket; // counts updates of the reactions

// Behind unfinished reactions nothing may happen. The host finishes them, and queues the rest again.
bool stalled() { return RESUMES && ticket > stalledAt; }

const uint BAD_ACCELERATION = 0u, VELOCITY_BLEW_UP = 1u, DENSITY_BLEW_UP = 2u, BAD_DIFFUSIVITY = 3u,
	SPECIES_BLEW_UP = 4u, NO_CONVERGENCE = 5u, BAD_PROPENSITY = 6u, TOO_MANY_EVENTS = 7u,
	TOO_MANY_MOLECULES = 8u, JUMPS_TOO_LIKELY = 9u, BODY_BLEW_UP = 10u, BODIES_OVERLAP = 11u, BAD_VISCOSITY = 12u;

void fault(uint kind, int index) { atomicMin(firstFault, serial << 16 | kind << 12 | uint(FIRST_CULPRIT + index)); }
