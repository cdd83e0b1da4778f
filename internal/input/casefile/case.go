// Package casefile reads a case from TOML into checked, typed settings, and
// writes it back.
package casefile

import (
	"fmt"
	"io"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
	"sdpd/internal/input/sbml"
)

// Case is a case file after its defaults, overrides and parameters are applied.
// Vectors have three components, of which a 2D case leaves the last 0.
type Case struct {
	Name      string // the file's, without folder and ending
	Title     string
	Domain    Domain
	Fluid     Fluid
	Species   []Species
	Reactions []Reaction
	Events    []Event
	Faces     [3][2]*Surface // by axis, low end first; nil on a periodic axis
	Inflow    *Inflow        // nil unless an inlet has a velocity
	Solids    []Solid
	Bodies    []Body
	Measures  []Measure
	Chemistry Chemistry
	Time      Time
	Output    Output
	Render    Render

	// Species and Reactions are the fluid's alone; these live on walls and solids.
	SurfaceSpecies   []SurfaceSpecies
	SurfaceReactions []SurfaceReaction

	// StartState is the checkpoint that the case starts from, if any.
	StartState *Attachment

	// SBML is the model that gave the first species and reactions, if any.
	SBML *sbml.Bound

	Physics     []Setting
	Attachments []*Attachment
	Warnings    []string
	Cautions    []Caution // those warnings that a model has raised in its own copy

	file     string
	document *node
	places   map[string]*node
}

// Domain is the box and its lattice.
type Domain struct {
	Dim             int
	Size, Origin    [3]float64
	Sites           [3]int // along each axis; 1 along z in 2D
	Spacing, Cutoff float64
}

// Particles is the number of lattice sites.
func (d Domain) Particles() int { return d.Sites[0] * d.Sites[1] * d.Sites[2] }

// Fluid is the [fluid] table.
type Fluid struct {
	Density, Viscosity, BulkViscosity  float64
	SoundSpeed, KT, BackgroundPressure float64
	Osmotic                            bool
	Velocity, Acceleration             [3]*formula.Node
	Scheme                             string
	AutoSoundSpeed                     bool // and SoundSpeed is 0 until a model sets it
	// ViscosityFormula is nil for a number. With one, both viscosities are 0 until a model sets them.
	ViscosityFormula *formula.Node
}

// The values of Fluid.Scheme.
const (
	AutoScheme    = "auto"
	PaperScheme   = "sdpd"
	ShiftedScheme = "shifted"
)

// Species is one [species.*] table.
type Species struct {
	Name                         string
	Diffusivity, Initial, Source *formula.Node
	Cross                        []CrossTerm
	// Image, if not nil, gives a shade that Initial reads in the slot formula.FirstSpecies.
	Image *Picture
	// Assigned, if not nil, gives the species' value from the others at all times.
	Assigned *formula.Node
}

// CrossTerm adds -Coefficient grad(C[From]) to a species' flux.
type CrossTerm struct {
	From        int
	Coefficient *formula.Node
}

// Term is a number of molecules of a species.
type Term struct {
	Species int
	Count   float64
}

// Reaction is one [[reactions]] table: mass action with K and KReverse, or else
// the net rate Rate.
type Reaction struct {
	Key                 string // names it in messages
	Reactants, Products []Term
	Reversible          bool
	K, KReverse, Rate   *formula.Node
}

// SurfaceType is the kind of a face of the box.
type SurfaceType string

// The types of surface. A solid is a Wall.
const (
	Wall   SurfaceType = "wall"
	Inlet  SurfaceType = "inlet"
	Outlet SurfaceType = "outlet"
)

// Surface holds the conditions on a face or a solid. Each list has an entry a
// species, and at most one of the three is not nil.
type Surface struct {
	Key                   string
	Name                  string // a solid may have none
	Type                  SurfaceType
	Velocity              [3]*formula.Node
	Value, Gradient, Flux []*formula.Node
}

// Inflow is an inlet that drives the flow. The pressure that its outlet holds is Fluid.BackgroundPressure.
type Inflow struct{ Axis int }

// Solid is one [[solids]] table, shaped by Distance, Image or Mesh.
type Solid struct {
	Surface
	Distance *formula.Node
	Image    *Picture
	Mesh     *Mesh
}

// The values of Chemistry.Solver.
const (
	AutoSolver     = "auto"
	ExplicitSolver = "explicit"
	StiffSolver    = "stiff"
)

// Chemistry is the [chemistry] table.
type Chemistry struct {
	Solver    string
	Tolerance float64
	Molecules float64 // in a particle at concentration 1; 0 for smooth concentrations
}

// Time is the [time] table. Step and SpeciesEvery are 0 where they are automatic.
type Time struct {
	End, Step    float64
	Seed         uint64
	SpeciesEvery int
	// Tolerance is the error of the species' automatic step, as a share of each field's range.
	Tolerance float64
}

// Output is the [output] table.
type Output struct {
	Every, SeriesEvery float64
	CheckpointSeconds  float64
	Formats            []string
	defaulted          []string // the keys of the intervals that follow from time.end
}

// Setting is a key that shapes the result, with its value in a canonical form.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Attachment is another file that the case names.
type Attachment struct {
	Source string // where it was read
	Path   string // where an output folder keeps its copy
	Data   []byte // nil for a large starting state
	held   *io.SectionReader
}

// SpeciesNames lists the species in the order of the file.
func (c *Case) SpeciesNames() []string {
	names := make([]string, len(c.Species))
	for i, s := range c.Species {
		names[i] = s.Name
	}
	return names
}

// Problem describes a fault of the value at a key, with its file and line.
func (c *Case) Problem(key, format string, args ...any) input.Problem {
	problem := input.Problem{File: c.file, Key: key, Message: fmt.Sprintf(format, args...)}
	for ; key != ""; key = key[:max(0, strings.LastIndexAny(key, ".["))] {
		switch n := c.places[key]; {
		case n != nil && n.override:
			problem.File = "--set"
			return problem
		case n != nil && n.line > 0:
			problem.Line = n.line
			return problem
		}
	}
	return problem
}
