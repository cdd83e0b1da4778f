package bodies

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// Solids are what a body must keep clear of, beside walls and other bodies.
type Solids interface {
	// DepthAt is the distance to them, and negative inside.
	DepthAt(particle.Vector) float64
}

// A placer puts the bodies into the box, one by one.
type placer struct {
	*Finder
	c      *casefile.Case
	solids Solids // or nil
}

// New shapes a case's bodies and places them: first those with positions, then the rest by a seed.
func New(c *casefile.Case, walled [3]bool, solids Solids, seed uint64) (*Set, error) {
	s, filled := &Set{domain: c.Domain, walled: walled, Seed: seed}, 0.0
	for i := range c.Bodies {
		k, err := newKind(c, &c.Bodies[i], len(s.kinds))
		if err != nil {
			return nil, err
		}
		if filled += float64(k.Count) * k.Volume / math.Pow(c.Domain.Spacing, float64(k.Dim)) / float64(c.Domain.Particles()); filled > 1 && k.Positions == nil {
			return nil, c.Problem(k.Key+".count", "%d of %s cannot all be placed: the bodies would fill %.3g times the box", k.Count, k.Name, filled)
		}
		s.Kinds, s.kinds = append(s.Kinds, k), append(s.kinds, slices.Repeat([]uint8{uint8(i)}, k.Count)...)
	}
	s.Start = make([]particle.Body, len(s.kinds))
	p := placer{Finder: s.NewFinder(nil), c: c, solids: solids}
	p.State, p.Axes = s.Start, make([]Axes, len(s.Start))
	for _, random := range []bool{false, true} {
		for i := range s.Kinds {
			if k := &s.Kinds[i]; random == (k.Positions == nil) {
				if err := p.placeKind(k); err != nil {
					return nil, err
				}
			}
		}
	}
	s.giveMotion(s.Start)
	p.findMembers()
	return s, p.checkDrives()
}

func (p *placer) placeKind(k *Kind) error {
	const mostTries = 20_000
	random, draws := noise.NewStart(p.Seed, k.Key+" places"), 0
	draw := func() float64 {
		draws++
		return random.Uniform(draws, 0)
	}
	for n := range k.Count {
		body := k.IDs.First + n
		for tries := 1; ; tries++ {
			p.pose(body, n, draw)
			trouble := p.troubleOf(body)
			if trouble == "" {
				break
			}
			if k.Positions != nil {
				return p.c.Problem(fmt.Sprintf("%s.positions[%d]", k.Key, n+1), "%s %s; at the start a body must be half a spacing clear, %g",
					p.name(body), trouble, ContactGap*p.domain.Spacing)
			}
			if tries == mostTries {
				return p.c.Problem(k.Key+".count", "%d of %s cannot all be placed: at random there is room for only %d; lower it, or give positions", k.Count, k.Name, n)
			}
		}
		p.enlist(body)
	}
	return nil
}

func (p *placer) name(body int) string {
	x, _ := p.Origin(body, &p.State[body])
	return fmt.Sprintf("%s at %s", p.KindOf(body).Name, describe(particle.Vec(x), p.domain.Dim))
}

// pose gives the nth body of its kind the place and the angle of the case, or else random ones.
func (p *placer) pose(body, n int, draw func() float64) {
	k, b, d := p.KindOf(body), &p.State[body], p.domain
	var x, angles particle.Vector
	if k.Angles != nil {
		angles = k.Angles[n]
	}
	*b = particle.Body{Spin: k.Rotation.Start}
	switch random := k.Angles == nil && k.Positions == nil; {
	case d.Dim == 2 && random:
		SetAngle(b, 2*math.Pi*draw())
	case d.Dim == 2:
		SetAngle(b, angles[2])
	case random: // Shoemake's uniform rotation
		share := draw()
		sinA, cosA := math.Sincos(2 * math.Pi * draw())
		sinB, cosB := math.Sincos(2 * math.Pi * draw())
		Orient(b, quat.Add(quat.Scale(math.Sqrt(share), quat.Number{Real: cosA, Imag: sinA}), quat.Scale(math.Sqrt(1-share), quat.Number{Jmag: cosB, Kmag: sinB})))
	default:
		Orient(b, Turn(particle.Vec(angles)))
	}
	for a := range d.Dim {
		if k.Positions != nil {
			x[a] = k.Positions[n][a]
		} else {
			x[a] = d.Origin[a] + d.Size[a]*draw()
		}
	}
	p.SetOrigin(body, b, x, k.Translation.Start)
	p.Axes[body] = AxesOf(b)
}

// troubleOf tells what a body is not clear of, or is empty.
func (p *placer) troubleOf(body int) string {
	k, b, d := p.KindOf(body), &p.State[body], p.domain
	gap := 0.98 * ContactGap * d.Spacing // so that the gap itself passes, despite the grid's errors
	for a, size := range d.Size[:d.Dim] {
		if x := b.Position[a]; p.walled[a] && (x < 0 || x > size) || k.Positions != nil && math.Abs(float64(b.Laps[a])) > 1 {
			return "is outside the box; its distance is in its own frame, whose origin goes to each position"
		}
	}
	meets := func(depth float64, what string) string {
		if depth < 0 {
			return "overlaps " + what
		}
		return "all but touches " + what
	}
	var near []int32
	for _, point := range k.Points {
		x := particle.Array(r3.Add(particle.Vec(b.Position), p.Axes[body].Out(point)))
		if other, depth := p.Nearest(x, None); depth < gap {
			return meets(depth, p.name(other))
		} else if other != None && !slices.Contains(near, int32(other)) {
			near = append(near, int32(other))
		}
		if face, depth := p.NearestWall(x); depth < gap {
			return meets(depth, "the wall "+p.c.Surface(face).Name)
		}
		if p.solids != nil && p.solids.DepthAt(x) < gap {
			return meets(p.solids.DepthAt(x), "a solid")
		}
	}
	for _, other := range near {
		for _, point := range p.KindOf(int(other)).Points {
			if depth := p.depthTo(body, p.InBox(&p.State[other], p.Axes[other].Out(point))); depth < gap {
				return meets(depth, p.name(int(other)))
			}
		}
	}
	for _, arm := range p.around(b.Position, k.Radius, d.Sites) { // it might hold another whole
		if k.Depth(p.Axes[body].In(arm)) >= 0 {
			continue
		}
		x := p.InBox(b, arm)
		if other, depth := p.Nearest(x, None); depth < 0 {
			return meets(depth, p.name(other))
		}
		if p.solids != nil && p.solids.DepthAt(x) < 0 {
			return "overlaps a solid"
		}
	}
	return ""
}

// NearestWall gives its number as a surface, and the distance to it, which is infinite if there is none.
func (s *Set) NearestWall(x particle.Vector) (face int, depth float64) {
	depth = math.Inf(1)
	for a, size := range s.domain.Size[:s.domain.Dim] {
		for end, distance := range [2]float64{x[a], size - x[a]} {
			if s.walled[a] && distance < depth {
				face, depth = 2*a+end, distance
			}
		}
	}
	return face, depth
}

// findMembers takes the sites inside each body, with those that the error of its Shape may hide.
func (p *placer) findMembers() {
	dx := p.domain.Spacing
	p.Held = make([]int, len(p.Start))
	for body := range p.Start {
		k, first := p.KindOf(body), len(p.Members)
		for site, arm := range p.around(p.Start[body].Position, k.Radius+dx/2, p.domain.Sites) {
			own := p.Axes[body].In(arm)
			if depth := -k.Depth(own); depth > -0.01*dx {
				normal := k.Normal(own)
				if normal = r3.Unit(normal); !particle.Finite(normal.X) {
					normal = r3.Vec{X: 1} // midway between two sides, either serves
				}
				p.Members = append(p.Members, Member{body, site, own, max(depth, 1e-4*dx), k.curvature(r3.Add(own, r3.Scale(depth, normal))), normal})
			}
		}
		slices.SortFunc(p.Members[first:], func(a, b Member) int { return a.Site - b.Site })
		p.Held[body] = len(p.Members) - first
	}
}

func (p *placer) checkDrives() error {
	for _, k := range p.Kinds {
		drives := k.Drives()
		for body := k.IDs.First; body < k.IDs.End(); body++ {
			x, _ := p.Origin(body, &p.Start[body])
			if i := slices.IndexFunc(drives.At(x, 0, nil), func(value float64) bool { return !particle.Finite(value) }); i >= 0 {
				return p.c.Problem(k.Key+"."+[]casefile.Freedom{k.Translation, k.Rotation}[i/3].Key, "is not a finite number at the start, for %s", p.name(body))
			}
		}
	}
	return nil
}
