// What each particle remembers of its events: see particle.Triggers.

#include "generated/eventMasks"

layout(std430) buffer Triggers { uvec4 triggers[]; };

// Fluid that enters is as at the start. A stray takes its neighbours' species, whose events have fired.
void refillTriggers(int i, bool entered) {
	triggers[i] = uvec4(triggers[i].x & ~OWN | (entered ? 0u : OWN & ~INITIAL), 0u, 0u, 0u);
}
