package bodies_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
)

const box = "domain = { size = [8, 8], spacing = 0.2 }\ntime.end = 1\n"

func build(overrides ...string) (*model.Model, error) {
	c, err := casefile.Parse("test.toml", []byte(box), overrides)
	if err != nil {
		return nil, err
	}
	m, _, err := model.New(c, nil)
	return m, err
}

func TestMassAndInertiaAreThoseOfTheTrueShape(t *testing.T) {
	m, err := build(`bodies=[{distance = "((x - 0.5)/1.6)^2 + (y/0.8)^2 - 1", positions = [[7.5, 4]], angles = [7], density = 3}]`)
	enginetest.Check(t, err)
	k, mass := &m.Rigid.Kinds[0], 3*math.Pi*1.6*0.8
	enginetest.Near(t, "the mass", k.Mass, mass, 2e-4*mass)
	enginetest.Near(t, "the centre", k.Pivot.X, 0.5, 1e-4)
	enginetest.Near(t, "the moment of inertia", k.Inertia.At(2, 2), mass*(1.6*1.6+0.8*0.8)/4, 1e-3*mass)
	enginetest.Near(t, "the distance beside it", k.Depth(r3.Vec{Y: 1.3}), 0.5, 0.003)
	x, _ := m.Rigid.Origin(0, &m.Rigid.Start[0])
	enginetest.Near(t, "its x", x[0], 7.5, 1e-12)
	enginetest.Near(t, "its angle", bodies.Angle(&m.Rigid.Start[0]), 7, 1e-12)

	m, err = build("domain.size=[4, 4, 4]", `bodies=[{distance = "max(abs(x) - 1.2, max(abs(y) - 0.6, abs(z) - 0.5))", count = 1}]`)
	enginetest.Check(t, err)
	k, mass = &m.Rigid.Kinds[0], 2.4*1.2*1
	enginetest.Near(t, "a block's mass", k.Mass, mass, 0.003*mass)
	enginetest.Near(t, "its moment about z", k.Inertia.At(2, 2), mass*(2.4*2.4+1.2*1.2)/12, 0.003*mass)
}

func TestBodiesPlacedAtRandomKeepClear(t *testing.T) {
	m, err := build("domain.size=[20, 20]", "boundary={y_min.type='wall', y_max.type='wall'}", `solids=[{distance = "hypot(x - 10, y - 10) - 3"}]`,
		`bodies=[{distance = "hypot(x, y) - 1", count = 45}]`)
	enginetest.Check(t, err)
	for i, a := range m.Rigid.Start {
		x := a.Position
		least := min(x[1]-1, 19-x[1], math.Hypot(x[0]-10, x[1]-10)-4)
		for _, b := range m.Rigid.Start[:i] {
			least = min(least, math.Hypot(math.Remainder(x[0]-b.Position[0], 20), x[1]-b.Position[1])-2)
		}
		if least < 0.08 {
			t.Errorf("body %d is only %g from something", i, least)
		}
	}
	enginetest.Near(t, "the bodies' particles", float64(m.Mobile-m.FluidParticles), 45*math.Pi*25, 40)
}

func TestBadBodiesAreNamed(t *testing.T) {
	bead := func(keys string) string {
		return `bodies=[{name = "bead", distance = "hypot(x, y) - 1", ` + keys + "}]"
	}
	shaped := func(distance string) string {
		return `bodies=[{name = "odd", count = 1, distance = "` + distance + `"}]`
	}
	for want, overrides := range map[string][]string{
		"bead at x = 7.5, y = 1 overlaps bead at x = 0.5": {bead("positions = [[0.5, 1], [7.5, 1]]")},
		"all but touches bead":                            {bead("positions = [[2, 2], [4.05, 2]]")},
		"overlaps the wall y_max":                         {bead("positions = [[2, 7.5]]"), "boundary={y_min.type='wall', y_max.type='wall'}"},
		"overlaps a solid":                                {bead("positions = [[4, 4]]"), `solids=[{distance = "hypot(x - 4, y - 4) - 0.5"}]`},
		"19 of bead cannot all be placed":                 {bead("count = 19")},
		"would fill":                                      {bead("count = 1000")},
		"odd is too thin":                                 {shaped("max(abs(x) - 2, abs(y) - 0.15)")},
		"of odd is not negative anywhere":                 {shaped("hypot(x, y) + 1")},
		"must be bounded":                                 {shaped("1 - hypot(x, y)")},
		"and the limit is 67108864":                       {"domain.size=[800, 2, 2]", shaped("hypot(x, y, z) - 500")},
		"could meet itself":                               {shaped("hypot(x/4, y) - 1")},
		"one of the two":                                  {bead("count = 1, positions = [[2, 2]]")},
		"a vector for each body":                          {bead("positions = [2, 2]")},
		"there are 2 for 3 bodies":                        {bead("count = 3, angles = [0, 1]")},
		"since velocity is given":                         {bead("count = 1, velocity = [1, 0], force = [1, 0]")},
		"force: is not a finite number":                   {bead("count = 1, force = ['1/t', 0]")},
		"chemistry.molecules":                             {bead("count = 1, value = {A = 1}"), "species.A={}", "chemistry.molecules=10"},
		"fluid.bulk_viscosity":                            {bead("count = 1"), "fluid.bulk_viscosity=0"},
		"an inlet that has a velocity":                    {bead("count = 1"), "boundary={x_min={type='inlet', velocity=[1, 0]}, x_max.type='outlet'}"},
	} {
		if _, err := build(overrides...); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
