package validate

import (
	"fmt"
	"math"
	"slices"

	"sdpd/internal/results/chart"
)

// A binds to sites on a wall and on a cylinder. They are so few that the fluid keeps its concentration.
const fewSites source = `
parameters = { c = 1, sites = 1e-4 }
domain = { size = [4, 4], spacing = 0.2 }
species.A = { diffusivity = 0.1, initial = "c" }
species.site = { on = ["y_min", "post"], initial = "sites" }
species.bound = { on = ["y_min", "post"] }
reactions = [{ equation = "A + site <-> bound", k = 2, k_reverse = 1 }]
boundary = { y_min = { type = "wall" }, y_max = { type = "wall" } }
solids = [{ name = "post", distance = "hypot(x - 2.03, y - 2.37) - 1" }]
measure = { wall = { mean = "bound/sites", where = "y < 0.1" }, cylinder = { mean = "bound/sites", where = "y > 0.1" } }
time.end = 10
`

// The sites could take most of A, and do so at once. So diffusion sets the pace.
const manySites source = `
domain = { size = [1.6, 3.2], spacing = 0.2 }
species.A = { diffusivity = 1, initial = 1 }
species.site = { on = "y_min", initial = 3 }
species.bound = { on = "y_min" }
reactions = [{ equation = "A + site <-> bound", k = 2e6, k_reverse = 1e6 }]
boundary = { y_min = { type = "wall" }, y_max = { type = "wall" } }
measure = { free = { integral = "A" }, held = { integral = "bound" } }
time.end = 4
`

func binding(s *study) error {
	s.note("The share of sites taken, as the worst over time. With few sites the reference is Langmuir's law (lines). " +
		"With many, binding is a million times faster than diffusion, and the reference is a finite-volume solution on 100 shells.")
	plot := chart.Chart{X: "time", Y: "share of sites taken"}
	for n, c := range by(s, []float64{2}, []float64{0.125, 0.5, 2}) {
		if err := s.langmuir(&plot, n, c); err != nil {
			return err
		}
	}
	inRing := []string{"boundary={}", "species.site.on=post", "species.bound.on=post", "domain={size = [8.8, 8.8], origin = [-4.43, -4.47], spacing = 0.2}",
		`solids=[{name = "post", distance = "hypot(x, y) - 1.5"}, {distance = "4 - hypot(x, y)"}]`}
	inShell := append(slices.Clone(inRing), "domain={size = [7.2, 7.2, 7.2], origin = [-3.63, -3.67, -3.6], spacing = 0.2}",
		"solids.1.distance=hypot(hypot(x, y), z) - 1.5", "solids.2.distance=3.2 - hypot(hypot(x, y), z)")
	all := []sink{{"a wall", nil, 0, 0, 3.2}, {"a cylinder", inRing, 1, 1.5, 4}, {"a wall, with noise", []string{"fluid.kT=0.01"}, 0, 0, 3.2}, {"a sphere", inShell, 2, 1.5, 3.2}}
	for n, k := range all[:by(s, 1, 3, 4)] {
		if err := s.bindByDiffusion(&plot, 3+n, k); err != nil {
			return err
		}
	}
	s.charts = append(s.charts, plot)
	return nil
}

func (s *study) langmuir(plot *chart.Chart, colour int, c float64) error {
	const k, kReverse = 2, 1
	times, taken := []float64{0.1, 0.2, 0.5, 1, 2, 4, 10}, map[string][]float64{}
	final := k * c / (k*c + kReverse)
	exact := func(t float64) float64 { return -final * math.Expm1(-(k*c+kReverse)*t) }
	err := s.measures(fewSites, []string{set("parameters.c", c)}, times, func(_ int, o observation) {
		taken["wall"], taken["cylinder"] = append(taken["wall"], o.value("wall")), append(taken["cylinder"], o.value("cylinder"))
	})
	if err != nil {
		return err
	}
	for _, name := range []string{"wall", "cylinder"} {
		label := fmt.Sprintf("few sites on a %s, C/K = %g", name, k*c/kReverse)
		s.near(label+": the isotherm", final, taken[name][len(times)-1], 0.01)
		s.worstShare(label+": the approach", mapped(times, exact), taken[name], 0.01)
	}
	plot.Add(fmt.Sprintf("few sites, C/K = %g", k*c/kReverse), chart.Points, colour, times[:len(times)-1], taken["cylinder"][:len(times)-1])
	plot.Add("", chart.Line, colour, spaced(0, 4, 80), mapped(spaced(0, 4, 80), exact))
	return nil
}

// worstShare judges the largest error of a curve, each as a share of its own reference.
func (s *study) worstShare(check string, references, measured []float64, tolerance float64) {
	at := 0
	for i := range measured {
		if !(math.Abs(measured[i]/references[i]-1) <= math.Abs(measured[at]/references[at]-1)) {
			at = i
		}
	}
	s.near(check, references[at], measured[at], tolerance)
}

// A sink is a binding surface at one radius, with the fluid closed off at another. Areas go as a power of the radius.
type sink struct {
	name                string
	overrides           []string
	power, inner, outer float64
}

func (s *study) bindByDiffusion(plot *chart.Chart, colour int, k sink) error {
	times := []float64{0, 0.5, 1, 2, 4}
	var taken, totals []float64
	err := s.measures(manySites, k.overrides, times, func(_ int, o observation) {
		taken, totals = append(taken, o.value("mean_bound")/3), append(totals, o.value("free")+o.value("held"))
	})
	if err != nil {
		return err
	}
	label, exact := "many sites on "+k.name, k.solve(times[1:])
	s.worstShare(label+": the approach", exact, taken[1:], 0.01)
	s.near(label+": the total", totals[0], totals[len(times)-1], 1e-6)
	plot.Add(label, chart.Points, colour, times[1:], taken[1:])
	plot.Add("", chart.Line, colour, spaced(0.05, 4, 80), k.solve(spaced(0.05, 4, 80)))
	return nil
}

// solve gives the share of sites taken at some times, by Euler's method on shells.
func (k sink) solve(times []float64) (taken []float64) {
	const shells, sites, forward, reverse = 100, 3, 2e6, 1e6
	width := (k.outer - k.inner) / shells
	c, areas, volumes := slices.Repeat([]float64{1}, shells), make([]float64, shells), make([]float64, shells)
	for i := range shells {
		r := k.inner + float64(i)*width
		areas[i], volumes[i] = math.Pow(r, k.power), (math.Pow(r+width, k.power+1)-math.Pow(r, k.power+1))/(k.power+1)
	}
	bound, now := 0.0, 0.0
	for _, time := range times {
		steps := math.Ceil((time - now) / (0.2 * width * width))
		dt := (time - now) / steps
		for range int(steps) {
			atSurface := (2/width*c[0] + reverse*bound) / (2/width + forward*(sites-bound))
			inward := 2 / width * (c[0] - atSurface)
			bound += dt * inward
			inward *= areas[0]
			for i := range c {
				fromOutside := 0.0
				if i+1 < shells {
					fromOutside = areas[i+1] * (c[i+1] - c[i]) / width
				}
				c[i], inward = c[i]+dt*(fromOutside-inward)/volumes[i], fromOutside
			}
		}
		now, taken = time, append(taken, bound/sites)
	}
	return taken
}
