// How a pass reads a particle, by its place in the arrays.

#include "cells/cells.glsl"

uniform samplerBuffer depths; // of the solids, by lattice site

// What the density pass leaves for the pair passes.
struct Thermo {
	float rootVolume; // d^(-1/2)
	float pressure;   // p/d^2
	uint key;         // of the noise
	float depth;      // the distance to the solids, negative inside; beyond their reach, it may be any larger one
};

float volumeOf(Thermo t) { return t.rootVolume * t.rootVolume; }

#if AT_REST
#include "lattice/sites.glsl"
#else
#include "cells/sorted.glsl"
#endif
