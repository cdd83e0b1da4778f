package casefile

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

var faceNames = []string{"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}

// Surface gives one by its number: the six faces, as 2*axis + end, then the solids, then the kinds of body. It is nil on a periodic axis.
func (c *Case) Surface(number int) *Surface {
	if number < len(faceNames) {
		return c.Faces[number/2][number%2]
	}
	if number -= len(faceNames); number < len(c.Solids) {
		return &c.Solids[number].Surface
	}
	return &c.Bodies[number-len(c.Solids)].Surface
}

// SurfaceNames lists them by number, with an empty one where there is no surface or no name.
func (c *Case) SurfaceNames() []string {
	names := make([]string, len(faceNames)+len(c.Solids)+len(c.Bodies))
	for i := range names {
		if s := c.Surface(i); s != nil {
			names[i] = s.Name
		}
	}
	return names
}

// plainName is a name in quotes, as the same name in a key is read.
func plainName(text string) string {
	return strings.TrimSpace(strings.Map(input.Plain, norm.NFC.String(text)))
}

func (t *table) readSurfaceName() string {
	if !t.has("name") {
		return ""
	}
	name := plainName(t.text("name", ""))
	switch {
	case name == "":
		t.fail(t.key("name"), "is empty")
	case slices.Contains(faceNames, strings.ToLower(name)):
		t.fail(t.key("name"), "%s is a face of the box; choose another name", name)
	case slices.Contains(t.SurfaceNames(), name):
		t.fail(t.key("name"), "%s is taken; to measure two shapes as one, join them with min(a, b)", input.Quote(name))
	}
	return name
}

func (r *reader) readFaces(all *table) {
	for a, axis := range variableNames[:3] {
		names := [2]string{axis + "_min", axis + "_max"}
		var outlet *table
		for end, name := range names {
			switch {
			case !all.has(name):
			case a >= r.Domain.Dim:
				r.fail(all.key(name), "a 2D case has no z")
			default:
				face := all.table(name)
				r.Faces[a][end] = face.readFace(a)
				if r.Faces[a][end].Name = name; r.Faces[a][end].Type == Outlet {
					outlet = face
				}
			}
		}
		r.checkAxis(a, [2]string{all.key(names[0]), all.key(names[1])})
		if outlet != nil {
			outlet.readOutletPressure(a)
		}
	}
}

// readOutletPressure sets the level of the pressure, which no force depends on.
func (t *table) readOutletPressure(axis int) {
	switch driven := t.Inflow != nil && t.Inflow.Axis == axis; {
	case driven && t.Fluid.BackgroundPressure != 0:
		t.fail("fluid.background_pressure", "does not go with an inlet's velocity, where the outlet holds the pressure; set %s", t.key("pressure"))
	case driven:
		t.Fluid.BackgroundPressure = t.number("pressure", 0)
	case t.has("pressure") && t.number("pressure", 0) != 0:
		t.fail(t.key("pressure"), "needs an inlet with a velocity; without one the fluid recirculates")
	}
}

func (t *table) readFace(axis int) *Surface {
	t.require("type", `"wall"`)
	face := t.readSurface(SurfaceType(t.word("type", string(Wall), string(Inlet), string(Outlet))), true)
	switch {
	case face.Type == Wall && !face.Velocity[axis].Is(0):
		t.fail(t.key("velocity"), `a wall may only slide: its %s component must be 0; the fluid enters by an "inlet"`, variableNames[axis])
	case face.Type != Inlet || !t.has("velocity"):
	case t.Inflow != nil:
		t.fail(t.key("velocity"), "only one axis may have an inlet with a velocity; solids can divide that inlet into several")
	default:
		t.Inflow = &Inflow{axis}
	}
	return &face
}

func (r *reader) checkAxis(axis int, keys [2]string) {
	low, high := r.Faces[axis][0], r.Faces[axis][1]
	switch {
	case low == nil && high == nil:
	case low == nil || high == nil:
		if low == nil {
			keys[0], keys[1] = keys[1], keys[0]
		}
		r.fail(keys[0], "the other end has no table [%s]; give both ends of an axis, or neither for a periodic one", keys[1])
	case low.Type == Wall && high.Type == Wall || r.failed(keys[0]) || r.failed(keys[1]):
	case low.Type == Wall || high.Type == Wall || low.Type == high.Type:
		r.fail(keys[1]+".type", "%s faces %s; an axis has two walls, or an inlet and an outlet", high.Type, low.Type)
	case !r.failed("domain") && r.Domain.Size[axis] < 4*r.Domain.Cutoff*(1-1e-6):
		r.fail(keys[0], "an inlet and its outlet must be at least 4 cutoffs apart, %g", 4*r.Domain.Cutoff)
	}
}

func (t *table) readSurface(surfaceType SurfaceType, isFace bool) Surface {
	s := t.readConditions(surfaceType, isFace)
	if surfaceType == Wall || surfaceType == Inlet && t.has("velocity") {
		s.Velocity = t.vector("velocity", usesPosition|usesTime)
	} else if t.has("velocity") {
		t.fail(t.key("velocity"), "an outlet takes no velocity; give one to its inlet")
	}
	return s
}

// readConditions reads what a surface does to the species.
func (t *table) readConditions(surfaceType SurfaceType, isFace bool) Surface {
	zero, count := formula.Constant(0), len(t.Species)
	s := Surface{
		Key: t.path, Type: surfaceType, Velocity: [3]*formula.Node{zero, zero, zero},
		Value: make([]*formula.Node, count), Gradient: make([]*formula.Node, count), Flux: make([]*formula.Node, count),
	}
	conditions := []struct {
		name    string
		applies bool
		allowed uses
		values  []*formula.Node
	}{
		{"value", surfaceType != Outlet, usesPosition | usesTime, s.Value},
		{"gradient", surfaceType == Wall && isFace, anyValue, s.Gradient},
		{"flux", surfaceType == Wall, anyValue, s.Flux},
	}
	taken := make([]string, count)
	for _, c := range conditions {
		if t.has(c.name) && !c.applies {
			t.fail(t.key(c.name), "does not apply here: a wall takes value, gradient or flux, a solid or a body value or flux, an inlet value, and an outlet none")
			continue
		}
		t.bySpecies(c.name, c.allowed, func(key string, i int, value *formula.Node) {
			if taken[i] != "" {
				t.fail(key, "%s has a %s here too; a species takes one condition on a surface", t.Species[i].Name, taken[i])
			}
			c.values[i], taken[i] = value, c.name
		})
	}
	return s
}
