package formula

import "math"

// Logic is conditions taken apart into the comparisons that they are made of, so that a
// solver can watch each of those for a change.
type Logic struct {
	Parts []Part
	// Truths are the conditions, as formulas of the parts' sides. Those take the
	// place of species: side s of part i is species Sides*i + s.
	Truths []*Node
}

// Part compares A with B or, if B is nil, is a whole condition A on time alone. That is Level where it holds.
type Part struct{ A, B *Node }

// The sides on which a Part may be. Where it is no number, it is on none.
const (
	Below = iota
	Above
	Level
	Sides // their number
)

// SideFormulas gives, for each side of each part in turn, a formula that is 1 there. All
// are 0 for a condition on time.
func (l Logic) SideFormulas() (nodes []*Node) {
	for _, p := range l.Parts {
		if zero := Constant(0); p.B == nil {
			nodes = append(nodes, zero, zero, zero)
		} else {
			nodes = append(nodes, Apply(OpLess, p.A, p.B), Apply(OpLess, p.B, p.A), Apply(OpEqual, p.A, p.B))
		}
	}
	return nodes
}

// IsCondition reports whether the formula can only be 0 or 1, by its form.
func (n *Node) IsCondition() bool { return conditionsIn([]*Node{n})[n] }

func conditionsIn(roots []*Node) map[*Node]bool {
	is := map[*Node]bool{}
	walk(roots, func(n *Node) {
		switch n.Op {
		case OpLess, OpLessEqual, OpEqual:
			is[n] = true
		case OpIf, OpMul:
			is[n] = is[n.Args[len(n.Args)-2]] && is[n.Args[len(n.Args)-1]]
		default:
			is[n] = n.Is(0) || n.Is(1)
		}
	})
	return is
}

// Dissect takes conditions apart. With wholeTimes, it stops at those on time alone. It
// reports false if there are more parts than most.
func Dissect(conditions []*Node, wholeTimes bool, most int) (Logic, bool) {
	d := dissector{is: conditionsIn(conditions), whole: map[*Node]bool{}, truths: map[*Node]*Node{}, places: map[[2]string]int{}, most: most}
	walk(conditions, func(n *Node) {
		d.whole[n] = wholeTimes && (n.Op != OpVariable || n.isTime())
		for _, arg := range n.Args {
			d.whole[n] = d.whole[n] && d.whole[arg]
		}
	})
	for _, condition := range conditions {
		d.Truths = append(d.Truths, d.truth(condition))
	}
	return d.Logic, len(d.Parts) <= most
}

type dissector struct {
	Logic
	is, whole map[*Node]bool // it is a condition; it is to stay whole
	truths    map[*Node]*Node
	places    map[[2]string]int // of the parts, by their canonical texts
	most      int
}

func (d *dissector) truth(n *Node) *Node {
	if d.truths[n] == nil {
		d.truths[n] = d.takeApart(n)
	}
	return d.truths[n]
}

func (d *dissector) takeApart(n *Node) *Node {
	switch {
	case n.IsConstant():
		return Not(Not(n))
	case len(d.Parts) > d.most:
		return Constant(0)
	case d.whole[n]:
		return d.side(Part{A: n}, Level)
	case !d.is[n]:
		return Not(d.side(Part{n, Constant(0)}, Level))
	case n.Op == OpIf:
		return If(d.truth(n.Args[0]), d.truth(n.Args[1]), d.truth(n.Args[2]))
	case d.is[n.Args[0]] && d.is[n.Args[1]]:
		return Apply(n.Op, d.truth(n.Args[0]), d.truth(n.Args[1]))
	}
	switch p := (Part{n.Args[0], n.Args[1]}); n.Op {
	case OpLess:
		return d.side(p, Below)
	case OpLessEqual:
		return Add(d.side(p, Below), d.side(p, Level))
	default:
		return d.side(p, Level)
	}
}

// side finds a part among the earlier ones, either way round, or adds it.
func (d *dissector) side(p Part, side int) *Node {
	texts := [2]string{p.A.Canonical()}
	if p.B != nil {
		texts[1] = p.B.Canonical()
	}
	if place, turned := d.places[[2]string{texts[1], texts[0]}]; turned {
		return Variable(FirstSpecies + Sides*place + [Sides]int{Above, Below, Level}[side])
	}
	if _, known := d.places[texts]; !known {
		d.places[texts], d.Parts = len(d.Parts), append(d.Parts, p)
	}
	return Variable(FirstSpecies + Sides*d.places[texts] + side)
}

// QuarterTurns counts those of each sine and cosine in the formulas. Their Landmarks
// keep those of the formulas from missing a wave that is too fast for a grid.
func QuarterTurns(formulas []*Node) (counts []*Node) {
	walk(formulas, func(n *Node) {
		if n.Op == OpSin || n.Op == OpCos {
			counts = append(counts, Apply(OpFloor, Div(n.Args[0], Constant(math.Pi/2))))
		}
	})
	return counts
}
