#version 430 core
// Adds the tallies of jump.comp to the counts. An invocation takes one number.

#include "common/common.glsl"
#include "common/fault.glsl"

layout(std430) buffer Arrivals { int arrivals[]; };
layout(std430) buffer Species { float counts[]; };

void main() {
	if (idle()) return;
	int k = invocation(), arrived = arrivals[k];
	if (arrived == 0) return;
	float count = counts[k] + float(arrived);
	if (count > MAX_MOLECULES) fault(TOO_MANY_MOLECULES, k % (GROUPS * GROUP_WORDS));
	counts[k] = count;
	arrivals[k] = 0;
}
