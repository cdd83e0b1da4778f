package casefile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sdpd/internal/input/formula"
)

// The limits on [[bodies]]: the tables, and the bodies of one.
const (
	maxBodyTables = 16
	maxBodies     = 1_000_000
)

// Body is one [[bodies]] table: a shape, and any number of bodies that have it. Its
// Distance, Slip and the formulas of its Surface are in the body's own frame. In 2D,
// whatever turns has only its last component.
type Body struct {
	Surface
	Distance *formula.Node
	Count    int
	// Positions is nil for bodies that are placed at random. Angles, which are rotation
	// vectors, are nil if none are given.
	Positions, Angles [][3]float64
	Density           float64
	Translation       Freedom
	Rotation          Freedom
	Slip              []*formula.Node // by species
}

// Freedom says how a body moves, or how it turns.
type Freedom struct {
	// Given tells that Formula is the velocity or the spin. Otherwise it is the force or the torque.
	Given   bool
	Formula [3]*formula.Node
	Key     string // of Formula, within the table
	Start   [3]float64
}

// Slips reports whether the fluid slips along the body.
func (b *Body) Slips() bool { return formula.AnyNotZero(b.Slip) }

// Exchanges reports whether the body has a value or a flux.
func (b *Body) Exchanges() bool {
	return slices.ContainsFunc(slices.Concat(b.Value, b.Flux), func(n *formula.Node) bool { return n != nil })
}

func (r *reader) readBodies(tables []*table) {
	for i, t := range tables {
		t.require("distance", `"hypot(x, y) - 1"`)
		b := Body{Surface: t.readConditions(Wall, false), Distance: t.formula("distance", 0, usesPosition), Density: r.Fluid.Density}
		b.Name = t.readBodyName(fmt.Sprint("body", i+1))
		if t.has("density") {
			b.Density = t.positive("density", b.Density)
		}
		t.readPlaces(&b)
		b.Translation = t.readFreedom("velocity", "force", t.vector)
		b.Rotation = t.readFreedom("spin", "torque", t.turning)
		b.Slip = slices.Repeat([]*formula.Node{formula.Constant(0)}, len(r.Species))
		t.bySpecies("slip", usesPosition|usesTime, func(_ string, s int, mobility *formula.Node) { b.Slip[s] = mobility })
		if r.Chemistry.Molecules > 0 && (b.Exchanges() || b.Slips()) {
			r.fail(t.path, "with chemistry.molecules a body takes no value, flux or slip")
		}
		r.Bodies = append(r.Bodies, b)
	}
	if len(tables) > 0 {
		r.refuseBesideBodies()
	}
}

func (r *reader) refuseBesideBodies() {
	dim := float64(r.Domain.Dim)
	switch {
	case r.Inflow != nil:
		r.fail("bodies", "cannot pass an inlet that has a velocity; drive the flow with fluid.acceleration, or take [[solids]] for what stays in place")
	case r.Fluid.Osmotic:
		r.fail("fluid.osmotic", "does not act on [[bodies]]; a body's slip gives the flow that a solute drives along it")
	case r.Fluid.BulkViscosity < (1-1e-9)*(dim+2)/dim*r.Fluid.Viscosity:
		r.fail("fluid.bulk_viscosity", "must keep its default with [[bodies]]: any other does not conserve angular momentum, so they would turn wrongly")
	}
}

// readBodyName keeps out what would need quotes in bodies.csv.
func (t *table) readBodyName(fallback string) string {
	t.text("name", fallback)
	name := t.readSurfaceName()
	if strings.ContainsAny(name, `,;"`) || strings.ContainsFunc(name, unicode.IsControl) {
		t.fail(t.key("name"), "cannot hold a comma, a semicolon, a quote or a line end")
	}
	t.record(t.key("name"), name)
	return name
}

func (t *table) readPlaces(b *Body) {
	switch listed, counted := t.has("positions"), t.has("count"); {
	case listed == counted:
		t.fail(t.path, "give positions, a list of points, or count, a number to be placed at random: one of the two")
	case listed:
		b.Positions = t.eachOf("positions", (*table).vector)
		b.Count = len(b.Positions)
	default:
		b.Count = int(t.whole("count", 1, maxBodies))
	}
	if !t.has("angles") {
		return
	}
	if b.Angles = t.eachOf("angles", (*table).turning); len(b.Angles) == 1 {
		b.Angles = slices.Repeat(b.Angles, b.Count)
	} else if len(b.Angles) != b.Count && !t.failed(t.path) {
		t.fail(t.key("angles"), "there are %d for %d bodies; give one for each, or one for all", len(b.Angles), b.Count)
	}
}

// eachOf reads a list of constant vectors.
func (t *table) eachOf(name string, read func(*table, string, uses) [3]*formula.Node) (all [][3]float64) {
	n, point := t.get(name, nil), []string{"[1, 2]", "[1, 2, 3]"}[t.Domain.Dim-2]
	scalars := name == "angles" && t.Domain.Dim == 2
	switch {
	case scalars && (n.kind != listKind || len(n.children) == 0):
		t.fail(t.key(name), "must be a list of angles in radians, as in [0, 0.5]")
		return nil
	case !scalars && (n.kind != listKind || len(n.children) == 0 || n.children[0].kind != listKind):
		t.fail(t.key(name), "must be a list with a vector for each body, as in [%s]", point)
		return nil
	}
	for i, item := range n.children {
		own := *item
		own.name = itemKey(name, i)
		holder := &table{reader: t.reader, path: t.path, node: &node{}}
		holder.node.add(&own)
		all = append(all, valuesOf(read(holder, own.name, 0)))
	}
	return all
}

func valuesOf(v [3]*formula.Node) [3]float64 { return [3]float64{v[0].Value, v[1].Value, v[2].Value} }

// turning reads a vector in 3D, and in 2D a number, which is counterclockwise.
func (t *table) turning(name string, allowed uses) [3]*formula.Node {
	if t.Domain.Dim == 3 {
		return t.vector(name, allowed)
	}
	return [3]*formula.Node{formula.Constant(0), formula.Constant(0), t.formula(name, 0, allowed)}
}

func (t *table) readFreedom(given, push string, read func(string, uses) [3]*formula.Node) Freedom {
	zero, start := formula.Constant(0), "start_"+given
	f := Freedom{Given: t.has(given), Key: push, Formula: [3]*formula.Node{zero, zero, zero}}
	for _, name := range []string{push, start} {
		if t.has(name) && f.Given {
			t.fail(t.key(name), "would do nothing, since %s is given; leave one of them out", given)
		}
	}
	if f.Given {
		f.Key, f.Formula = given, read(given, usesPosition|usesTime)
	} else if t.has(push) {
		f.Formula = read(push, usesPosition|usesTime)
	}
	if t.has(start) {
		f.Start = valuesOf(read(start, 0))
	}
	return f
}
