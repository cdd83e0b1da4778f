// What the species are too coarse to hold: see accumulate. A pass reads them through a
// texture, which is faster, and may then write a particle's own with a value made from them.

#include "common/mix.glsl"

uniform samplerBuffer residuals;
layout(std430) writeonly buffer Residuals { StoredGroup newResiduals[]; };

void storeResiduals(int i, Mix residual) { EACH_GROUP newResiduals[slot(i) * GROUPS + g] = StoredGroup(residual.v[g]); }
