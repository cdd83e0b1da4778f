package particle

import "gonum.org/v1/gonum/spatial/r3"

// Vector has a component an axis. In 2D the last is 0.
type Vector = [3]float64

// Vec turns a vector of the state into one to calculate with.
func Vec(v Vector) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }

// Array undoes Vec.
func Array(v r3.Vec) Vector { return Vector{v.X, v.Y, v.Z} }
