package validate

import (
	"math"

	"sdpd/internal/model/particle"
	"sdpd/internal/results/chart"
)

// Two steady states between x = 0 and 10. Each starts flat.
const layeredSlab source = `
domain = { size = [10, 0.8], spacing = 0.1 }
species.layered = { diffusivity = "if(x < 5, 1, 0.25)", initial = 0.5 }
species.robin = { diffusivity = 1, initial = 0.5 }
boundary.x_min = { type = "wall", value = { layered = 0, robin = 1 } }
boundary.x_max = { type = "wall", value = { layered = 1 }, flux = { robin = "-0.5*robin" } }
measure = { layered = { profile = "layered", along = "x", bins = 25 }, robin = { profile = "robin", along = "x", bins = 25 } }
time.end = 150
`

// A cylinder of radius 1.5 held at 1 feeds a ring of fluid, and a Robin wall at radius 4 drains it.
const ring source = `
domain = { size = [10, 10], origin = [-5, -5], spacing = 0.2 }
species.C = { diffusivity = 1, initial = 0.5 }
solids = [{ name = "core", distance = "hypot(x, y) - 1.5", value = { C = 1 } }, { distance = "4 - hypot(x, y)", flux = { C = "-0.5*C" } }]
measure.fed = { flux = "C", through = "core" }
time.end = 15
`

func layers(s *study) error {
	s.note("Steady states against their closed forms (lines). Each row is the worst particle, as a share of the wall's value.")
	plot := chart.Chart{X: "x, or radius", Y: "C"}
	exact := []func(x float64) float64{
		func(x float64) float64 { return (min(x, 5) + 4*max(x-5, 0)) / 25 },
		func(x float64) float64 { return 1 - 0.5*x/(1+0.5*10) },
	}
	err := s.measuresAndFrames(layeredSlab, by(s, []string{"domain.spacing=0.2", "domain.size.2=1.6"}, nil), []float64{by(s, 100.0, 150)}, func(_ int, o observation) {
		f := o.frame
		for n, name := range []string{"two layers", "Robin wall"} {
			s.worst(name, mapped(component(f.Position, 0), exact[n]), f.Species[n], 1, 0.01)
			x, c := o.profile(o.Species[n].Name)
			plot.Add(name, chart.Points, n, x, c)
			plot.Add("", chart.Line, n, x, mapped(x, exact[n]))
		}
	})
	if err != nil {
		return err
	}
	end, resistance := by(s, 10.0, 15), math.Log(4/1.5)+1/(0.5*4)
	err = s.measuresAndFrames(ring, nil, []float64{end - 1, end}, func(n int, o observation) {
		if n == 0 {
			return
		}
		s.near("the flux into a ring, as a share of itself", 2*math.Pi/resistance, o.value("fed"), 0.02)
		f, inRing := o.frame, func(r float64) float64 { return 1 - math.Log(r/1.5)/resistance }
		radii := mapped(f.Position, func(x particle.Vector) float64 { return math.Hypot(x[0], x[1]) })
		s.worst("ring between two solids", mapped(radii, inRing), f.Species[0], 1, 0.02)
		plot.Add("ring", chart.Points, 2, radii, f.Species[0])
		plot.Add("", chart.Line, 6, spaced(1.5, 4, 20), mapped(spaced(1.5, 4, 20), inRing))
	})
	s.charts = append(s.charts, plot)
	return err
}
