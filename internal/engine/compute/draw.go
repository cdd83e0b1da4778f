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
	e.catchUp() // so that no stall replays this pass once its buffers are freed
	e.settle()
	e.refresh(e.velocities, e.species)
	samples := e.context.NewBuffer("samples", r.Points())
	args, free := e.rasterArgs(r)
	defer free()
	_, measured := e.fieldUnit(f)
	pass, choice := "sample", flagArg("discs", r.Discs)
	if r.SlopeAlong != nil {
		pass, choice = "slope", gpu.Uint("axis", uint32(*r.SlopeAlong))
	}
	e.dispatch(variant{pass: pass, measured: measured}, 0, r.Points(), append(args, gpu.Storage("Samples", samples),
		gpu.Uint("field", uint32(f)), gpu.Float("radius", r.Radius/e.Domain.Cutoff), choice)...)
	return samples
}

// Sample interpolates a field from the particle buffers.
func (e *Engine) Sample(f model.Field, r model.Raster) ([]float64, error) {
	const nothing = 1e38
	buffer := e.sample(f, r)
	defer buffer.Free()
	samples, values := e.collect(buffer, 0, r.Points()), make([]float64, e.held(r.Points()))
	unit, _ := e.fieldUnit(f)
	if r.SlopeAlong != nil {
		unit /= e.length
	}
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

// volumeOf puts the given values, or else the field, in a new buffer.
func (e *Engine) volumeOf(f model.Field, given []float32) (grid *gpu.Buffer, unit float64) {
	if given == nil {
		unit, _ = e.fieldUnit(f)
		return e.sample(f, e.VolumeGrid()), unit
	}
	grid = e.context.NewBuffer("samples", len(given))
	gpu.Write(grid, 0, given)
	return grid, 1
}

// March draws a 3D field as a fog or an isosurface.
func (e *Engine) March(f model.Field, scene model.Scene) ([]uint32, error) {
	const raysAtOnce = 1 << 16 // a ray is long work, and a dispatch must be short
	volume, rays := e.VolumeGrid(), scene.Rays
	grid, unit := e.volumeOf(f, scene.Values)
	colours, out := e.context.NewBuffer("colours", len(scene.Colours)), e.context.NewBuffer("pixels", rays.Points())
	for a := range rays.Deep {
		rays.Deep[a] *= e.length // it stays a unit vector
	}
	args, free := e.rasterArgs(rays)
	for _, release := range []func(){free, grid.Free, colours.Free, out.Free} {
		defer release()
	}
	gpu.Write(colours, 0, scene.Colours)
	args = append(args, gpu.Texture("grid", grid, 1), gpu.Texture("colours", colours, 1), gpu.Storage("Pixels", out),
		gpu.Uint("gridX", uint32(volume.Width)), gpu.Uint("gridY", uint32(volume.Height)), gpu.Uint("gridZ", uint32(volume.Depth)),
		gpu.Float("least", scene.Least/unit), gpu.Float("most", scene.Most/unit), gpu.Float("level", scene.Level/unit),
		flagArg("isosurface", scene.Isosurface))
	for first := 0; first < rays.Points(); first += raysAtOnce {
		e.dispatch(variant{pass: "march"}, first, min(first+raysAtOnce, rays.Points()), slices.Clip(args)...)
	}
	return e.collect(out, 0, rays.Points()), e.Wait()
}
