package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// pairForces sums the forces on particle i from one image, and gives the other end
// of a shared pair the opposite. With g = F/(d_i d_j)
// and e = r/|r|, the force of j is
//
//	(p_i/d_i^2 + p_j/d_j^2) F r - g [a v + b (v.e) e]
//	+ sqrt(2 kT g/dt) [sqrt(a) (xi - (xi.e) e) + sqrt(a+b) (xi.e) e]
func (w *worker) pairForces(i int, im *image, dt float64) (sum r3.Vec) {
	if w.links = w.link(i, im); w.fluidities != nil {
		w.thicken(i, im)
	}
	if w.suspension != nil {
		w.linkBodies(i, im)
	}
	a, b, amplitude := w.FrictionA, w.FrictionB, math.Sqrt(2*w.Fluid.KT/dt)
	along, rootSlope, overCutoff := amplitude*math.Sqrt(a+b), math.Sqrt(w.kernel.Slope), 1/w.kernel.Cutoff
	forces := w.force
	if w.drives != nil {
		w.takeDrive(i, im)
	}
	if a > 0 {
		sum = w.forcesAcross(i, im, amplitude)
	}
	for k := range w.links {
		p, l := &im.pairs[k], &w.links[k]
		distance := math.Sqrt(p.squared) + math.SmallestNonzeroFloat32 // so that e is 0 at r = 0
		rootF, perDistance := rootSlope*(1-distance*overCutoff), 1/distance
		rootG, closing := rootF*l.rootVolume, l.vAlongR*perDistance
		force := r3.Scale(l.pressure*rootF*rootF+rootG*(along*l.xiAlong-rootG*b*closing)*perDistance, p.r)
		if sum = r3.Add(sum, force); im.shared {
			forces[p.j] = r3.Sub(forces[p.j], force)
		}
	}
	return sum
}

// A link is what the force needs of a pair, beside r.
type link struct {
	pressure   float64 // p_i/d_i^2 + p_j/d_j^2
	rootVolume float64 // (d_i d_j)^(-1/2), times the root of any lever
	vAlongR    float64 // v.r
	xiAlong    float64 // xi.e
}

func (w *worker) link(i int, im *image) []link {
	links := slices.Grow(w.links[:0], len(im.pairs))[:len(im.pairs)]
	thermos, velocities := w.thermo, w.state.Velocity
	own, v := &thermos[i], &velocities[i]
	for k := range links {
		p, l := &im.pairs[k], &links[k]
		other, u := &thermos[p.j], &velocities[p.j]
		l.pressure, l.rootVolume, l.xiAlong = own.pressure+other.pressure, own.rootVolume*other.rootVolume, noise.Centred(own.key*other.key)
		l.vAlongR = (v[0]-u[0])*p.r.X + (v[1]-u[1])*p.r.Y + (v[2]-u[2])*p.r.Z
	}
	if im.shared {
		return links
	}
	im.drift = w.imageDrift(i, im, w.forceTime)
	var weight r3.Vec // the gradient of p/d^2 that would hold the body force
	if w.Pressed && !w.Shifted {
		weight = r3.Scale(w.Mass*w.Volume/w.ForceMoment, w.bodyForces[i])
	}
	for k := range links {
		p, l := &im.pairs[k], &links[k]
		other := &thermos[p.j]
		l.vAlongR, l.xiAlong = r3.Dot(w.relativeVelocity(i, p, im), p.r), im.noiseAlong(own.key, other.key)
		switch {
		case int(p.j) < w.Mobile:
			l.pressure += r3.Dot(weight, r3.Sub(w.unmirrored(i, p, im), p.r))
		case w.Shifted:
			l.rootVolume, l.pressure = own.volume*math.Sqrt(w.fullLever(own.depth, other.depth)), 2*own.pressure
		default:
			l.rootVolume *= math.Sqrt(w.lever(own.depth, other.depth))
			l.pressure += w.osmoticPressure(i)*other.volume*other.volume - r3.Dot(weight, p.r)
		}
	}
	return links
}

// relativeVelocity is v_i - v_j. An image has its velocity along the wall turned
// round the wall's own. Against a solid it is taken at the surface, and the lever
// runs it on in a straight line.
func (w *worker) relativeVelocity(i int, p *pair, im *image) r3.Vec {
	own := particle.Vec(w.state.Velocity[i])
	if int(p.j) >= w.Mobile {
		return r3.Sub(own, w.surfaceVelocity(w.SurfaceOf(int(p.j)), particle.Array(w.crossing(i, p)), w.forceTime))
	}
	return r3.Sub(own, r3.Add(im.drift, r3.Scale(im.parity, times(im.flip, particle.Vec(w.state.Velocity[p.j])))))
}

// forcesAcross sums the terms with a, and gives each link the xi.e of its whole xi.
func (w *worker) forcesAcross(i int, im *image, amplitude float64) (sum r3.Vec) {
	for k := range w.links {
		p, l := &im.pairs[k], &w.links[k]
		distance := math.Sqrt(p.squared) + math.SmallestNonzeroFloat32
		e, xi := r3.Scale(1/distance, p.r), im.noise(w.thermo[i].key, w.thermo[p.j].key, w.Dim)
		l.xiAlong = r3.Dot(xi, e)
		rootGA := math.Sqrt(w.kernel.Slope*w.FrictionA) * (1 - distance/w.kernel.Cutoff) * l.rootVolume
		noiseAcross := r3.Scale(amplitude*rootGA, r3.Sub(xi, r3.Scale(l.xiAlong, e)))
		force := r3.Sub(noiseAcross, r3.Scale(rootGA*rootGA, w.relativeVelocity(i, p, im)))
		if sum = r3.Add(sum, force); im.shared {
			w.force[p.j] = r3.Sub(w.force[p.j], force)
		}
	}
	return sum
}

func (w *worker) surfaceVelocity(surface int, at particle.Vector, time float64) r3.Vec {
	return particle.Vec(particle.Vector(w.surfaces[surface].velocity.At(at, time, nil)))
}

// imageDrift is what sliding walls add to the velocity of an image. A component
// that an odd number of the mirrors turn round goes about their mean velocity.
func (w *worker) imageDrift(i int, im *image, time float64) r3.Vec {
	if im.axes == 0 {
		return r3.Vec{}
	}
	var sum r3.Vec
	var turns [3]int
	for a := range w.Dim {
		if im.mirrors(a) {
			surface, at, _ := w.face(i, a)
			sliding := particle.Array(w.surfaceVelocity(surface, w.Absolute(at), time))
			sliding[a] = 0 // an inlet's
			sum = r3.Add(sum, particle.Vec(sliding))
			turns[(a+1)%3]++
			turns[(a+2)%3]++
		}
	}
	drift := particle.Array(sum)
	for a, n := range turns {
		drift[a] *= 2 * float64(n%2) / float64(max(n, 1))
	}
	return particle.Vec(drift)
}

// ends tells how much of a pair's noise a particle takes as its first end, the
// one with the lower key, and as its second. With its own image it is both.
func ends(key, otherKey uint32) (first, second float64) {
	switch {
	case key < otherKey:
		return 1, 0
	case key > otherKey:
		return 0, 1
	}
	return math.Sqrt2 / 2, math.Sqrt2 / 2
}

// noiseAlong is xi.e, which is all that central friction needs.
func (im *image) noiseAlong(key, otherKey uint32) float64 {
	first, second := ends(key, otherKey)
	return noise.Centred(noise.Derive(key*otherKey, im.axes)) * (first + second*im.parity)
}

// noise is xi. The second end takes minus the image of what the first takes.
func (im *image) noise(key, otherKey uint32, dim int) r3.Vec {
	word := noise.Derive(key*otherKey, im.axes)
	var xi particle.Vector
	for a := range dim {
		xi[a] = noise.Centred(noise.Derive(word, 8+uint32(a)))
	}
	first, second := ends(key, otherKey)
	return r3.Sub(r3.Scale(first, particle.Vec(xi)), r3.Scale(second*im.parity, times(im.flip, particle.Vec(xi))))
}
