// The time of an event is found by halving the step that passes it, until that changes
// nothing by more than float32 resolves. The first half is taken if it stays short of the
// event. So the step that fires it ends just beyond its threshold.

#include "reactions/events.glsl"

uniform usamplerBuffer triggerTexels; // a prediction starts from these, and spoils a copy

void recall(int i) { memory = predicts() && fresh != 0u && pass == 0u ? texelFetch(triggerTexels, i).xyz : triggers[slot(i)].xyz; }

float triggerTime(float elapsed, bool last) { return last ? toTime : min(fromTime + elapsed, toTime); }

bool crosses(Vec x, float t, Mix c, Mix residual, Mix change) {
	EACH_GROUP accumulate(c.v[g], residual.v[g], change.v[g]);
	return sidesOf(x, t, c).xy != memory.yz;
}

bool isFine(float t, float h, Mix change, Mix scale) {
	const float SHARE = 1e-7;
	bool fine = !CLOCKED || h <= SHARE * t;
	EACH_GROUP fine = fine && all(lessThanEqual(abs(change.v[g]), SHARE * scale.v[g]));
	return fine;
}
