// Where pairs feel only what departs from hydrostatics, a body's particles have the pressure
// of a fluid at rest, about the mean of the fluid that touches the body.

#include "bodies/sums.glsl"
#include "generated/bodyAcceleration"

uniform float time;

// aboveOwn is p/d^2 at the end of an arm, less that at the pivot.
float aboveOwn(Pose pose, Vec arm) { return dot(bodyAcceleration(place(withinWalls(pose.position)), time, mixOf(0.0)), arm) / FORCE_MOMENT; }
