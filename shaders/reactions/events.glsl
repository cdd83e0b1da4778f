// A particle's events. The triggers are made of comparisons, and the sides on which those
// stand are three masks: below, above and level.

#include "reactions/triggers.glsl"
#include "generated/eventFormulas"

// The ends of the span as the triggers see them, which two spans in a row share to the bit.
uniform float fromTime, toTime;
// The conditions on time alone that hold, as the host has found.
uniform uint during, atEnd;

uvec3 memory; // the triggers that have turned, and the comparisons that were below and above
int firings, latestEvent;

// settle fires the events that are due, and those that they set off, one at a time. A
// comparison that has changed sides is first taken as level, which it was on its way.
// It reports false if the events do not come to rest.
bool settle(Vec x, float t, uint timed, inout Mix c, inout Mix residual) {
	uint due = 0u, passing = 0u;
	for (int turn = 0; turn < MAX_ROUNDS; turn++) {
		uvec3 now = sidesOf(x, t, c);
		if (turn == 0) passing = memory.y & now.y | memory.z & now.x;
		uint holding = triggersAt(uvec3(now.xy & ~passing, now.z | passing | timed)), risen = holding & ~(memory.x ^ INITIAL);
		memory = uvec3(holding ^ INITIAL, now.xy);
		if ((risen & due) != 0u) {
			latestEvent = findLSB(risen & due);
			break;
		}
		due = (due | risen) & (holding | PERSISTENT);
		if (due == 0u && passing == 0u) return true;
		if (due == 0u) {
			passing = 0u;
			continue;
		}
		latestEvent = firstOf(due, x, t, c);
		uint event = 1u << latestEvent;
		passing &= ~fire(event, risen & VALUES_FROM_TRIGGER | event & ~VALUES_FROM_TRIGGER, x, t, c, residual);
		due &= ~event;
		firings++;
	}
	fault(NO_CONVERGENCE, SPECIES + latestEvent);
	return false;
}
