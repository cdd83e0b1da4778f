#version 430 core
// Adds the changes of unshift.comp, with the gains or the losses scaled down until
// they match, so each total holds.

#include "common/common.glsl"
#include "common/mix.glsl"

uniform samplerBuffer changes, totals;
uniform uint totalAt;
layout(std430) buffer Species { StoredGroup stored[]; };
layout(std430) buffer Residuals { StoredGroup residuals[]; };

void main() {
	if (idle()) return;
	Mix change = fetchMix(changes, invocation());
	EACH_GROUP {
		int k = invocation() * GROUPS + g, at = 2 * (int(totalAt) * GROUPS + g);
		vec4 gain = texelFetch(totals, at), loss = texelFetch(totals, at + 1), c = widen(stored[k]), residual = widen(residuals[k]);
		vec4 side = mix(loss, gain, greaterThan(change.v[g], vec4(0.0)));
		accumulate(c, residual, change.v[g] * (min(gain, loss) / max(side, 1e-37)));
		stored[k] = StoredGroup(c);
		residuals[k] = StoredGroup(residual);
	}
}
