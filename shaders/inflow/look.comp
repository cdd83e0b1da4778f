#version 430 core
// Makes each mouth's offers. A rank leaves 0 for the mouths of the others.

#include "common/common.glsl"
#include "cells/walk.glsl"
#include "common/solids.glsl"
#include "inflow/mouths.glsl"

uniform float time;
uniform uint firstLayer, endLayer; // of the stored ones, those that the rank owns
layout(std430) writeonly buffer Mouths { Mouth mouths[]; };

UVec centre;
float gap = CUTOFF, ahead = CUTOFF, nearest = CUTOFF; // to anything in line, to the front, and from the centre to the donor
uint front = NONE;
int donor = -1;

void visit(int texel, int lane, bool valid) {
	int j = texel * LANES + lane;
	UVec position = positionAt(texel, lane);
	float away = length(separation(position, centre)), depth = fromOpening(position);
	if (!valid || away >= CUTOFF) return;
	if (mouthOf(position) == invocation()) {
		gap = min(gap, depth);
		if (!isSolid(j) && (depth < ahead || depth == ahead && idOf(j) < front)) {
			front = idOf(j);
			ahead = depth;
		}
	}
	if (!isSolid(j) && away < nearest) {
		donor = j;
		nearest = away;
	}
}

uint levelOf(float depth) { return uint(min(LEVELS - 1, int(depth * float(GAP_LEVELS) + GAP_OFFSET))); }

void main() {
	if (idle()) return;
	centre = mouthCentre(invocation());
	int layer = storedLayer(cellAt(centre)[DIM - 1]), end = openEnd(centre);
	if (layer < int(firstLayer) || layer >= int(endLayer)) {
		mouths[invocation()] = Mouth(0u, 0u, 0.0, 0u, vec4(0.0));
		return;
	}
	walk(place(centre), Vec(0.0), not(WALLED));
	Vec v = end == INLET ? inletVelocity(centre, time) : donor < 0 ? Vec(0.0) : velocityOf(donor);
	vec4 entering = vec4(0.0, 0.0, 0.0, donor < 0 ? 0.0 : 1.0 / (LATTICE_DENSITY * volumeOf(thermoOf(donor))) - 1.0);
	for (int a = 0; a < DIM; a++) entering[a] = v[a];
	bool enters = v[DRIVEN_AXIS] * float(1 - 2 * end) > 0.0;

	uint gives = front == NONE ? 0u : ahead == 0.0 ? DUE : SHIFTED == 0 && end != INLET ? uint(LEVELS) - levelOf(ahead) : 0u, takes = 0u;
	if (SHIFTED > 0 && enters) takes = uint(LEVELS) + levelOf(gap);
	else if (SHIFTED > 0 || end != INLET) takes = max(levelOf(gap), 1u);
	else if (enters && gap >= 1.0 + LEAST_ENTRY) takes = DUE + levelOf(gap);
	if (SOLIDS > 0 && depthAt(place(centre)) <= 0.0) takes = 0u;
	mouths[invocation()] = Mouth(gives | takes << 16, front, gap, NONE, entering);
}
