// Finds the candidates for neighbours, and knows nothing of what they do.

#include "common/particles.glsl"
#include "cells/cells.glsl"

#if AT_REST
#include "lattice/walk_sites.glsl"
#else
#include "cells/walk_cells.glsl"
#endif
