// Package coating is the part of the surface species that needs no engine: the patches that
// hold them, and how a patch is tied to the particles in front of it.
//
// A patch sees the weighted mean C of those particles, which lie at a mean depth d. So the
// concentration at the surface obeys (D/d) (C_s - C) = the rate at which the reactions give it off.
// What they have given off in a stage of diffusion goes to the same particles, as a rate.
package coating

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// Coating is a case's surface species.
type Coating struct {
	Patches []geometry.Patch
	Index   Index
	// Shares are by depth, on a wall and on a solid.
	Shares [2]Shares
	Lanes
	Start *particle.Coat

	// Kinetics advances the lanes of a patch, and Sizes are their rough sizes. The chemistry sets them.
	Kinetics *kinetics.System
	Sizes    []float64

	box *geometry.Model
}

// New lays out the patches and their start, which comes from a saved state where that is not nil.
// It gives nil for a case with no surface species.
func New(box *geometry.Model, state *particle.Saved) (*Coating, error) {
	if len(box.SurfaceSpecies) == 0 {
		return nil, nil
	}
	c := &Coating{Patches: box.Patches(), Lanes: newLanes(box.Case), Shares: newShares(box), box: box}
	for _, s := range box.SurfaceSpecies {
		if !slices.ContainsFunc(c.Patches, func(p geometry.Patch) bool { return s.On.Has(p.Surface) }) {
			return nil, box.Problem("species."+s.Name+".on", "no fluid touches that surface: solids cover it")
		}
	}
	c.Index = c.newIndex()
	if err := c.makeStart(); err != nil || state == nil || state.Coat == nil {
		return c, err
	}
	saved := state.Coat
	for _, name := range box.SurfaceSpeciesNames() {
		if slices.Contains(saved.Lanes, name) && !c.Fits(saved) {
			return nil, box.Problem("start.state", "has %s on other surfaces than this case; the coated surfaces must be the same", name)
		}
	}
	if c.Fits(saved) {
		c.Start = c.From(saved)
	}
	return c, nil
}

func (c *Coating) makeStart() error {
	var sites []byte
	for _, p := range c.Patches {
		sites = append(binary.LittleEndian.AppendUint32(sites, uint32(p.Site)), byte(p.Surface))
	}
	words := len(c.Patches) * len(c.Names)
	c.Start = &particle.Coat{Lanes: c.Names, Patches: len(c.Patches), Places: crc32.ChecksumIEEE(sites), Values: make([]float64, words), Residual: make([]float64, words)}
	for k, p := range c.Patches {
		c.Start.Of(k)[c.Surface] = float64(p.Surface)
	}
	for j, s := range c.box.SurfaceSpecies {
		if err := c.startSpecies(j, s); err != nil {
			return err
		}
	}
	return nil
}

func (c *Coating) startSpecies(j int, s casefile.SurfaceSpecies) (err error) {
	var picture *geometry.Picture
	if s.Image != nil {
		if picture, err = c.box.Picture(s.Image); err != nil {
			return err
		}
	}
	key, shade := "species."+s.Name+".initial", []float64{0}
	e, random := formula.Compile(s.Initial).Evaluator(), noise.NewStart(c.box.Time.Seed, key)
	for k, p := range c.Patches {
		if !s.On.Has(p.Surface) {
			continue
		}
		if e.Random = func(draw int) float64 { return random.Uniform(k, draw) }; picture != nil {
			shade[0] = picture.ShadeAt(p.Position)
		}
		value := e.At(c.box.Absolute(p.Position), 0, shade)[0]
		if c.Start.Of(k)[j] = value; !(math.Abs(value) <= casefile.MaxMagnitude) {
			return c.box.Problem(key, "is %g at %s, not a finite number below 1e100", value, c.box.Describe(p.Position))
		}
	}
	return nil
}

// Fits reports whether a coat, which may be nil, is of these patches.
func (c *Coating) Fits(coat *particle.Coat) bool {
	return coat != nil && coat.Patches == c.Start.Patches && coat.Places == c.Start.Places
}

// From gives the start, with the lanes that a coat which Fits has under the same names.
func (c *Coating) From(saved *particle.Coat) *particle.Coat {
	coat := c.Start.Clone()
	for lane, name := range c.Names {
		from := slices.Index(saved.Lanes, name)
		for k := 0; from >= 0 && k < len(c.Patches); k++ {
			if at, stored := k*len(c.Names)+lane, k*len(saved.Lanes)+from; lane >= len(c.box.SurfaceSpecies) || c.Holds(k, lane) {
				coat.Values[at], coat.Residual[at] = saved.Values[stored], saved.Residual[stored]
			}
		}
	}
	return coat
}

// Holds reports whether a species lives on a patch.
func (c *Coating) Holds(patch, species int) bool {
	return c.box.SurfaceSpecies[species].On.Has(c.Patches[patch].Surface)
}

// Reacts reports whether there is a coating, and it has reactions.
func (c *Coating) Reacts() bool { return c != nil && len(c.box.SurfaceReactions) > 0 }

// Changes reports whether there is a coating, and its reactions change a species of the fluid.
func (c *Coating) Changes(species int) bool {
	return c != nil && slices.ContainsFunc(c.Changed, func(l Changed) bool { return l.Species == species })
}
