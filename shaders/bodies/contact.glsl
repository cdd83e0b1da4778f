// Contacts of one kind's bodies, which are found at the points of their surfaces. With x
// a point's overlap into the gap that surfaces keep, times the root of the pair's reduced mass,
// a body has the energy
//
//   (stiffness/2) (sum x^8)^(1/4)
//
// So a contact is about as stiff as the step allows, whether a tip makes it or a whole face.

#include "bodies/nearest.glsl"
#include "bodies/sums.glsl"
#include "common/solids.glsl"

uniform uint firstBody, firstOverlap;

struct Point {
	int body, kind;
	Vec arm;
	UVec position;
};

Point ownPoint(int n) {
	int kind = poseOf(int(firstBody)).kind, body = int(firstBody) + n / POINTS[kind];
	Pose pose = poseOf(body);
	Vec arm = toBox(pose, Vec(tableWords(POINTS_AT[kind] + n % POINTS[kind])));
	return Point(body, kind, arm, moved(pose.position, arm));
}

// A Touch is what is nearest to a point.
struct Touch {
	Nearest other; // with NO_BODY for a wall or a solid
	Vec normal;    // of a wall, and otherwise 0
};

Touch touchAt(Point p) {
	Touch touch = Touch(nearestBody(p.position, p.body), Vec(0.0));
#if SOLIDS > 0
	float toSolid = depthAt(place(withinWalls(p.position)));
	if (toSolid < touch.other.depth) touch.other = Nearest(NO_BODY, toSolid);
#endif
	for (int a = 0; a < DIM; a++) {
		float toLow = float(int(p.position[a])) * FIXED_UNIT[a], toHigh = float(int(0x80000000u - p.position[a])) * FIXED_UNIT[a];
		bool low = abs(toLow) < abs(toHigh);
		if (!WALLED[a] || (low ? toLow : toHigh) >= touch.other.depth) continue;
		touch = Touch(Nearest(NO_BODY, low ? toLow : toHigh), Vec(0.0));
		touch.normal[a] = low ? 1.0 : -1.0;
	}
	return touch;
}

// weightOf is the root of the reduced mass, on a scale that keeps x^8 within float32. It is 0 if neither side can give.
float weightOf(Point p, Touch touch) {
	float give = GIVE[p.kind] + (touch.other.body == NO_BODY ? 0.0 : GIVE[poseOf(max(touch.other.body, 0)).kind]);
	return give > 0.0 ? OVERLAP_SCALE * inversesqrt(give) : 0.0;
}
