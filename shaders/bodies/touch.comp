#version 430 core
// Finds each point's x of contact.glsl, and sums x^8 for its body.

#include "common/common.glsl"
#include "bodies/contact.glsl"

layout(std430) writeonly buffer NewOverlaps { float newOverlaps[]; };

void main() {
	if (idle()) return;
	Point p = ownPoint(invocation());
	Touch touch = touchAt(p);
	if (touch.other.depth < -MAX_OVERLAP) fault(BODIES_OVERLAP, p.kind);
	float x = weightOf(p, touch) * max(CONTACT_GAP - touch.other.depth, 0.0), fourth = (x * x) * (x * x);
	newOverlaps[int(firstOverlap) + invocation()] = x;
	addTo(p.body, OVERLAP_LANE, fourth * fourth);
}
