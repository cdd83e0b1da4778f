// A particle's pairs with bodies count as with the nearest one, at the point of it that is nearest.

#include "bodies/nearest.glsl"

float bodyHold, bodyArea; // the sums of the kernel times the lever, and of the shares of the surface
Vec bodyFoot;             // as the body's formulas read it

void beginWithBodies() {
	loadOwnSide(0, member(0));
	bodyHold = bodyArea = 0.0;
}

void meetBody(float F, float kernel) {
	bodyHold += kernel * bodyLever(0, float(DIM - 1));
	bodyArea += 2.0 * F * (bodyDepthOf(member(0)) + otherSide.inside);
}

// settleWithBody follows the walk.
void settleWithBody() {
	Nearest nearest = nearestBody(positionOf(member(0)), NO_BODY);
	if (bodyArea <= 0.0 || nearest.body == NO_BODY) return;
	Pose pose = poseOf(nearest.body);
	Vec own = ownPlaceIn(pose, positionOf(member(0)));
	int surface = FIRST_BODY + pose.kind;
	bodyFoot = asRead(pose.kind, own - nearest.depth * shapeNormal(pose.kind, own));
	exchangeWithSolid(surface, surfaceValue(surface, bodyFoot, time), surfaceFixed(surface, bodyFoot, time), bodyHold);
	addArea(surface, AREA_SCALE[pose.kind] * bodyArea);
}
