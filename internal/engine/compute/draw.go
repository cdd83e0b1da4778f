package compute

import (
	"math"
	"slices"

	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func (e *Engine) rasterArgs(r model.Raster) (args []gpu.Arg, free func()) {
	var words []float32
	for _, v := range []particle.Vector{r.First, r.Right, r.Down, r.Deep} {
		words = append(words, float32(v[0]/e.length), float32(v[1]/e.length), float32(v[2]/e.length), 0)
	}
	buffer := e.context.NewBuffer("raster", len(words))
	gpu.Write(buffer, 0, words)
	return []gpu.Arg{
		gpu.Texture("raster", buffer, 4), gpu.Uint("rasterWidth", uint32(r.Width)), gpu.Uint("rasterHeight", uint32(r.Height)),
	}, buffer.Free
}

// fieldUnit also tells which variant of field.glsl reads the field.
func (e *Engine) fieldUnit(f model.Field) (unit float64, measured int) {
	switch {
	case f <= model.Speed:
		return e.velocity(), 0
	case f == model.Density:
		return e.Fluid.Density, 1
	case f == model.Pressure:
		return e.pressureUnit(), 1
	}
	return e.speciesUnits[f-model.FirstSpeciesField], 2
}

// sample leaves the values in a new buffer, which the caller frees.
func (e *Engine) sample(f model.Field, r model.Raster) *gpu.Buffer {
	e.settle()
	e.refresh(e.velocities, e.species)
	samples := e.context.NewBuffer("samples", r.Points())
	args, free := e.rasterArgs(r)
	defer free()
	_, measured := e.fieldUnit(f)
	e.dispatch(variant{pass: "sample", measured: measured}, 0, r.Points(), append(args, gpu.Storage("Samples", samples),
		gpu.Uint("field", uint32(f)), gpu.Float("radius", r.Radius/e.Domain.Cutoff), flagArg("discs", r.Discs))...)
	return samples
}

func flagArg(name string, on bool) gpu.Arg {
	if on {
		return gpu.Uint(name, 1)
	}
	return gpu.Uint(name, 0)
}

// Sample interpolates a field from the particle buffers.
func (e *Engine) Sample(f model.Field, r model.Raster) ([]float64, error) {
	const nothing = 1e38
	buffer := e.sample(f, r)
	defer buffer.Free()
	samples, values := e.collect(buffer, 0, r.Points()), make([]float64, e.held(r.Points()))
	unit, _ := e.fieldUnit(f)
	for i := 0; i < len(values) && e.err == nil; i++ {
		sample := value(samples[i+len(values)*e.painterOf(r, i)])
		if values[i] = sample * unit; sample > nothing {
			values[i] = math.NaN()
		}
	}
	return values, e.err
}

// painterOf gives the rank whose sample of a point counts.
func (e *Engine) painterOf(r model.Raster, point int) int {
	if e.world.Size() == 1 {
		return 0
	}
	x, axis := r.At(point), e.Dim-1
	if !e.Bounded(axis) {
		x[axis] -= e.Domain.Size[axis] * math.Floor(x[axis]/e.Domain.Size[axis])
	}
	return e.ownerOf(x)
}

// volumeGrid spans the box with a point a spacing, or fewer in a large box.
func (e *Engine) volumeGrid() model.Raster {
	const maxPoints, maxSide = 4 << 20, 1000
	coarseness := max(1, math.Cbrt(float64(e.Particles)/maxPoints), float64(slices.Max(e.Domain.Sites[:]))/maxSide)
	var count [3]int
	var steps [3]particle.Vector
	for a, sites := range e.Domain.Sites {
		count[a] = max(2, int(float64(sites)/coarseness)+1)
		steps[a][a] = e.Domain.Size[a] / float64(count[a]-1)
	}
	return model.Raster{
		Right: steps[0], Down: steps[1], Deep: steps[2], Width: count[0], Height: count[1], Depth: count[2],
		Radius: min(e.Domain.Cutoff, 2*coarseness*e.length),
	}
}

// March draws a 3D field as a fog or an isosurface.
func (e *Engine) March(f model.Field, scene model.Scene) ([]uint32, error) {
	const raysAtOnce = 1 << 16 // a ray is long work, and a dispatch must be short
	volume, rays := e.volumeGrid(), scene.Rays
	grid, colours, out := e.sample(f, volume), e.context.NewBuffer("colours", len(scene.Colours)), e.context.NewBuffer("pixels", rays.Points())
	for a := range rays.Deep {
		rays.Deep[a] *= e.length // it stays a unit vector
	}
	args, free := e.rasterArgs(rays)
	for _, release := range []func(){free, grid.Free, colours.Free, out.Free} {
		defer release()
	}
	gpu.Write(colours, 0, scene.Colours)
	unit, _ := e.fieldUnit(f)
	args = append(args, gpu.Texture("grid", grid, 1), gpu.Texture("colours", colours, 1), gpu.Storage("Pixels", out),
		gpu.Uint("gridX", uint32(volume.Width)), gpu.Uint("gridY", uint32(volume.Height)), gpu.Uint("gridZ", uint32(volume.Depth)),
		gpu.Float("least", scene.Least/unit), gpu.Float("most", scene.Most/unit), gpu.Float("level", scene.Level/unit),
		flagArg("isosurface", scene.Isosurface))
	for first := 0; first < rays.Points(); first += raysAtOnce {
		e.dispatch(variant{pass: "march"}, first, min(first+raysAtOnce, rays.Points()), slices.Clip(args)...)
	}
	return e.collect(out, 0, rays.Points()), e.Wait()
}
