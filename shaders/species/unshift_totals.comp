#version 430 core
// Sums the gains and the losses of unshift.comp. Each round adds up to FAN entries
// of the round before, in a fixed order, until one is left.

#include "common/common.glsl"
#include "common/mix.glsl"

uniform samplerBuffer changes;
uniform uint fromChanges, sourceFirst, sourceEnd, targetFirst;
struct Total { vec4 gain, loss; };
layout(std430) buffer Totals { Total totals[]; };

void main() {
	if (idle()) return;
	int first = int(sourceFirst) + invocation() * FAN, end = min(first + FAN, int(sourceEnd));
	EACH_GROUP {
		Total sum = Total(vec4(0.0), vec4(0.0)), lost = sum;
		for (int k = first; k < end; k++) {
			Total entry;
			if (fromChanges != 0u) {
				vec4 change = widen(StoredGroup(texelFetch(changes, k * GROUPS + g)));
				entry = Total(max(change, 0.0), max(-change, 0.0));
			} else {
				entry = totals[k * GROUPS + g];
			}
			accumulate(sum.gain, lost.gain, entry.gain);
			accumulate(sum.loss, lost.loss, entry.loss);
		}
		totals[(int(targetFirst) + invocation()) * GROUPS + g] = sum;
	}
}
