package particle

// Body is the state of a rigid body. Its pivot is the centre of mass or, if its velocity
// is given, the origin of its own frame.
type Body struct {
	Position Vector // of the pivot, from the box's low corner
	// Laps counts the crossings of each periodic axis. In 2D the last counts the double
	// turns, which bring Orientation back.
	Laps [3]int32
	// Orientation is the unit quaternion from its own frame to the box's: x, y, z, then the real part.
	Orientation         [4]float64
	Velocity, Spin      Vector // at the full step
	Acceleration        Vector
	AngularAcceleration Vector
}
