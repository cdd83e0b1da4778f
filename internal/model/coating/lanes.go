package coating

import (
	"slices"

	"sdpd/internal/input/casefile"
)

// FirstCulprit is added to a lane in a fault, to tell it from a species of the fluid.
const FirstCulprit = 2048

// Lanes are the numbers of a patch, which a solver takes for its species. The surface species
// come first. The reactions leave those alone that only tell of the fluid or the patch.
type Lanes struct {
	Names   []string
	Read    []Read
	Changed []Changed
	// Surface is the lane with the number of the patch's surface. PerAmount turns an amount per
	// area into the concentration that a particle gains for a unit of its share; 0 with no fluid near.
	Surface, PerAmount int
}

// Read has the lanes of a species of the fluid that a rate depends on.
type Read struct {
	Species     int
	AtSurface   int // C_s
	Near        int // C
	Conductance int // D/d
}

// Changed has the lane of a species of the fluid that the reactions change: the amount per area given off in a stage.
type Changed struct{ Species, Given int }

func newLanes(c *casefile.Case) Lanes {
	l := Lanes{Names: c.SurfaceSpeciesNames()}
	add := func(name string) int { // with a space, which no species' name has
		l.Names = append(l.Names, name)
		return len(l.Names) - 1
	}
	for s, name := range c.SpeciesNames() {
		if slices.ContainsFunc(c.SurfaceReactions, func(r casefile.SurfaceReaction) bool { return r.Reads(s) }) {
			l.Read = append(l.Read, Read{s, add(name + " at the surface"), add(name + " nearby"), add(name + " conductance")})
		}
		if slices.ContainsFunc(c.SurfaceReactions, func(r casefile.SurfaceReaction) bool { return r.Change(s) != 0 }) {
			l.Changed = append(l.Changed, Changed{s, add(name + " given off")})
		}
	}
	l.Surface, l.PerAmount = add("surface number"), add("per amount")
	return l
}

// SpeciesOf names the species that a lane is about, or else the first surface species.
func (c *Coating) SpeciesOf(lane int) string {
	names := c.box.SpeciesNames()
	for _, l := range c.Read {
		if lane == l.AtSurface || lane == l.Near || lane == l.Conductance {
			return names[l.Species]
		}
	}
	for _, l := range c.Changed {
		if lane == l.Given {
			return names[l.Species]
		}
	}
	if lane < len(c.box.SurfaceSpecies) {
		return c.Names[lane]
	}
	return c.Names[0]
}
