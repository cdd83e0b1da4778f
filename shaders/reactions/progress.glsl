// A dispatch makes at most ATTEMPTS steps a particle, since drivers end long
// loops and reset after long dispatches. A pass that RESUMES keeps its progress,
// and the host queues it as often as has lately been needed. The last of those stalls
// all later work if a particle is still unfinished.

uniform float span;
uniform uint pass, lastPass, stalls;
layout(std430) buffer Progress { uvec4 progress[]; };

struct Clock {
	float elapsed, residual; // a compensated sum
	float step;
	uint draws; // of whole molecules; with events, whether one is being located
	bool done;
};

float timeLeft(Clock clock) { return (span - clock.elapsed) - clock.residual; }

void tick(inout Clock clock, float step) {
	vec4 elapsed = vec4(clock.elapsed), residual = vec4(clock.residual);
	accumulate(elapsed, residual, vec4(step));
	clock.elapsed = elapsed.x;
	clock.residual = residual.x;
}

Clock resume(int i, float step) {
	if (!RESUMES || pass == 0u) return Clock(0.0, 0.0, step, 0u, false);
	vec3 kept = uintBitsToFloat(progress[slot(i)].xyz);
	return Clock(kept.x, kept.y, kept.z, progress[slot(i)].w, kept.z == 0.0);
}

void suspend(int i, Clock clock, uint faultKind, int culprit) {
	if (!clock.done && (!RESUMES || pass == lastPass)) fault(faultKind, culprit);
	if (!RESUMES) return;
	progress[slot(i)] = uvec4(floatBitsToUint(vec3(clock.elapsed, clock.residual, clock.done ? 0.0 : clock.step)), clock.draws);
	if (!clock.done && passesUsed < pass + 2u) atomicMax(passesUsed, pass + 2u);
	if (!clock.done && stalls != 0u) stalledAt = ticket;
}
