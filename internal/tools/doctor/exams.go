package doctor

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/sim"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// An outcome is a simulation after the steps of a trial.
type outcome struct {
	*sim.Simulation
	frame *particle.Frame
}

type evidence struct {
	gpu, cpu outcome
	// again lends the outcome of another run on the device.
	again func(use func(outcome) error) error
}

type exam func(evidence) (Finding, error)

// note keeps the largest error, or the first that is not a number.
func (f *Finding) note(quantity string, miss float64) {
	if f.Worst == "" || !(miss <= f.Error) && !math.IsNaN(f.Error) {
		f.Worst, f.Error = quantity, miss
	}
}

// fields compares particle by particle, as a share of each field's scale.
func fields(e evidence) (Finding, error) {
	f := Finding{Exam: "fields", Limit: sim.Agreement}
	for _, d := range sim.Differences(e.cpu.Model, e.gpu.frame, e.cpu.frame) {
		f.note(d.Field, d.Relative())
	}
	return f, nil
}

func shareThatDiffers[T any](a, b []T, same func(a, b T) bool) float64 {
	count := 0.0
	for i := range a {
		if !same(a[i], b[i]) {
			count++
		}
	}
	return count / float64(len(a))
}

// counts gives the share of particles whose molecules differ. The engines draw the
// same random numbers, but now and then a rounding turns a draw the other way.
func counts(e evidence) (Finding, error) {
	f, m := Finding{Exam: "counts", Limit: 0.01}, e.cpu.Model
	for s, name := range m.SpeciesNames() {
		f.note(name, shareThatDiffers(e.gpu.frame.Species[s], e.cpu.frame.Species[s], func(a, b float64) bool {
			return math.Abs(a-b)*m.Chemistry.Molecules < 0.5
		}))
	}
	return f, nil
}

// repeat gives the share of particles whose bits differ in a second run.
func repeat(e evidence) (Finding, error) {
	f := Finding{Exam: "same bits again"}
	sameVector, same := func(a, b particle.Vector) bool { return a == b }, func(a, b float64) bool { return a == b }
	err := e.again(func(second outcome) error {
		a, b := e.gpu.frame, second.frame
		f.note("position", shareThatDiffers(a.Position, b.Position, sameVector))
		f.note("velocity", shareThatDiffers(a.Velocity, b.Velocity, sameVector))
		f.note("density", shareThatDiffers(a.Density, b.Density, same))
		for s, name := range second.Model.SpeciesNames() {
			f.note(name, shareThatDiffers(a.Species[s], b.Species[s], same))
		}
		return nil
	})
	return f, err
}

func statistics(e evidence) (Finding, error) {
	f := Finding{Exam: "statistics", Limit: sim.Agreement}
	got, errGPU := e.gpu.Statistics()
	want, errCPU := e.cpu.Statistics()
	if err := errors.Join(errGPU, errCPU); err != nil {
		return f, err
	}
	compare := func(name string, a, b particle.Moments) {
		scale := cmp.Or(max(math.Abs(b.Min), math.Abs(b.Max)), 1)
		for _, gap := range []float64{a.Mean - b.Mean, a.Min - b.Min, a.Max - b.Max, math.Sqrt(a.Variance()) - math.Sqrt(b.Variance())} {
			f.note(name, math.Abs(gap)/scale)
		}
	}
	for s, name := range e.cpu.Model.SpeciesNames() {
		compare(name, got.Species[s], want.Species[s])
	}
	compare("density", got.Density, want.Density)
	if e.cpu.Model.Moving {
		compare("vx", got.Velocity[0], want.Velocity[0])
		compare("vy", got.Velocity[1], want.Velocity[1])
		compare("speed", got.Speed, want.Speed)
		compare("msd", got.SquaredDisplacement, want.SquaredDisplacement)
	}
	return f, nil
}

// measures compares each one as a share of its largest component or bin.
func measures(e evidence) (Finding, error) {
	f, m := Finding{Exam: "measures", Limit: sim.Agreement}, e.cpu.Model
	got, errGPU := e.gpu.Measure()
	want, errCPU := e.cpu.Measure()
	if err := errors.Join(errGPU, errCPU); err != nil {
		return f, err
	}
	compare := func(name string, a, b []float64) {
		for i := range b {
			f.note(name, math.Abs(a[i]-b[i])/floats.Norm(b, math.Inf(1)))
		}
	}
	for _, measure := range m.Measures {
		n := len(measure.Columns(m.Dim))
		compare(measure.Name, got.Row[:n], want.Row[:n])
		got.Row, want.Row = got.Row[n:], want.Row[n:]
	}
	for i, profile := range m.Profiles(want.Ledger) {
		compare(profile.Name, m.Profiles(got.Ledger)[i].Means, profile.Means)
	}
	return f, nil
}

// plane is a square raster over the box's x and y, at a share of its z.
func plane(m *model.Model, side int, height float64) model.Raster {
	size, n := m.Domain.Size, float64(side)
	return model.Raster{
		First: particle.Vector{size[0] / n / 2, size[1] / n / 2, height * size[2]}, Right: particle.Vector{size[0] / n, 0, 0}, Down: particle.Vector{0, size[1] / n, 0},
		Width: side, Height: side, Depth: 1, Radius: 2 * m.Domain.Spacing,
	}
}

// drawing compares the values behind a picture of the species A, where it shows fluid.
func drawing(e evidence) (Finding, error) {
	f, m := Finding{Exam: "drawing", Limit: sim.Agreement}, e.cpu.Model
	raster := plane(m, min(255, 3*m.Domain.Sites[0]), 0.45)
	got, errGPU := e.gpu.Engine.Sample(m.FieldNamed("A"), raster)
	want, errCPU := e.cpu.Engine.Sample(m.FieldNamed("A"), raster)
	if err := errors.Join(errGPU, errCPU); err != nil {
		return f, err
	}
	scale := slices.Max(e.cpu.frame.Species[slices.Index(m.SpeciesNames(), "A")])
	for i := range want {
		if m.Geometry == nil || m.DepthAt(raster.At(i)) > 0 {
			f.note("A", math.Abs(got[i]-want[i])/scale)
		}
	}
	return f, nil
}

// isosurface holds the outline of a ball against its area, since the CPU engine casts no rays.
// Smoothing shrinks the ball a little.
func isosurface(e evidence) (Finding, error) {
	f, m := Finding{Exam: "isosurface", Worst: "area", Limit: 0.1}, e.gpu.Model
	marcher, canMarch := e.gpu.Engine.(model.Marcher)
	if !canMarch {
		return f, errors.New("the engine draws no isosurface")
	}
	rays := plane(m, 200, -0.1)
	rays.Deep = particle.Vector{0, 0, 1}
	pixels, err := marcher.March(m.FieldNamed("Ball"), model.Scene{Rays: rays, Least: -1, Most: 1, Colours: []uint32{0xffffff}, Isosurface: true})
	opaque := slices.DeleteFunc(pixels, func(pixel uint32) bool { return pixel>>24 != 0xff })
	f.Error = math.Abs(float64(len(opaque))/float64(rays.Points())/(math.Pi/16) - 1)
	return f, err
}
