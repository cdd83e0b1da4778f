// Package replay draws and measures a saved run.
package replay

import (
	"cmp"
	"context"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/output"
	"sdpd/internal/results/page"
	"sdpd/internal/results/render"
)

// Run is a saved run, on an engine that draws it.
type Run struct {
	Dir     string
	Model   *model.Model
	Frames  []output.Entry
	Painter *render.Painter

	simulation *sim.Simulation
}

// ReadCase reads a folder's case with overrides of its title, [render] and [units].
func ReadCase(dir string, overrides []string) (*casefile.Case, error) {
	path := filepath.Join(dir, output.CaseFile)
	if _, err := os.Stat(path); err != nil {
		return nil, input.Errorf("%s holds no run and no frames: it has no %s; give the folder that sdpd run wrote", dir, output.CaseFile)
	}
	if s, err := output.ReadSummary(dir); err == nil && s.CheckFormat(dir) != nil {
		return nil, s.CheckFormat(dir)
	}
	return casefile.Load(path, overrides)
}

// Open puts the case that ReadCase gives on an engine.
func Open(dir string, overrides []string, target sim.Target) (*Run, error) {
	c, err := ReadCase(dir, overrides)
	if err != nil {
		return nil, err
	}
	frames, err := output.StoredFrames(dir)
	if err != nil {
		return nil, err
	}
	return start(dir, c, frames, target)
}

func start(dir string, c *casefile.Case, frames []output.Entry, target sim.Target) (r *Run, err error) {
	r = &Run{Dir: dir, Frames: frames}
	if r.simulation, err = target.Open(c); err != nil {
		return nil, err
	}
	r.Model = r.simulation.Model
	if r.Painter, err = render.New(r.Model, r.simulation.Engine); err != nil {
		_ = r.Close() // it has done nothing yet
		return nil, err
	}
	return r, nil
}

// Close frees the engine.
func (r *Run) Close() error { return r.simulation.Close() }

// Nearest picks the frame nearest to each time. With no times, it picks the
// first, the last and those evenly between, count in all.
func (r *Run) Nearest(times []float64, count int) (picked []output.Entry) {
	if len(times) == 0 {
		count = min(count, len(r.Frames))
		for i := range count {
			picked = append(picked, r.Frames[i*(len(r.Frames)-1)/max(1, count-1)])
		}
	}
	for _, time := range times {
		picked = append(picked, slices.MinFunc(r.Frames, func(a, b output.Entry) int {
			return int(math.Copysign(1, math.Abs(a.Time-time)-math.Abs(b.Time-time)))
		}))
	}
	return picked
}

// Survey reads frames, and returns the values that each drawn field takes in them
// all. A damaged frame shows here, before anything is written. Only for see, which
// may be nil, is a whole frame in memory.
func (r *Run) Survey(ctx context.Context, entries []output.Entry, see func(*particle.Frame)) (all render.Ranges, err error) {
	for _, e := range entries {
		chunks := output.FrameChunks(r.Dir, r.Model, e)
		if see != nil {
			f, err := output.ReadFrame(r.Dir, r.Model, e)
			if err != nil {
				return all, err
			}
			see(f)
			chunks = f.Source()
		}
		s, err := r.tally(chunks)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return all, err
		}
		ranges := r.Painter.Ranges(s)
		if slices.Contains(ranges.Fields, render.Unknown) {
			if err := r.Show(e); err != nil {
				return all, err
			}
			if err := r.Painter.Explore(e.Time, ranges); err != nil {
				return all, err
			}
		}
		all.Add(ranges)
	}
	return all, nil
}

func (r *Run) tally(chunks particle.FrameSource) (particle.Statistics, error) {
	s := particle.Statistics{Species: make([]particle.Moments, len(r.Model.Species))}
	for f, err := range chunks {
		if err != nil {
			return s, err
		}
		for i, v := range f.Velocity {
			s.AddParticle(v, f.Density[i])
			for k, species := range f.Species {
				s.Species[k].Add(species[i])
			}
		}
	}
	return s, nil
}

// Show puts a frame on the engine, for the painter.
func (r *Run) Show(e output.Entry) error {
	coat, err := output.ReadCoat(r.Dir, r.Model, e)
	if err == nil {
		err = r.simulation.LoadCoat(coat)
	}
	if err != nil {
		return err
	}
	return r.simulation.Load(r.Model.StateOf(output.FrameChunks(r.Dir, r.Model, e)))
}

// Picture draws one frame, with the range of its own values.
func (r *Run) Picture(e output.Entry) (*image.RGBA, error) {
	ranges, err := r.Survey(context.Background(), []output.Entry{e}, nil)
	if err != nil {
		return nil, err
	}
	return r.draw(context.Background(), e, ranges)
}

func (r *Run) figure(ctx context.Context, e output.Entry, ranges render.Ranges) (*page.Page, error) {
	if err := cmp.Or(context.Cause(ctx), r.Show(e)); err != nil {
		return nil, err
	}
	return r.Painter.Figure(e.Time, ranges)
}

func (r *Run) draw(ctx context.Context, e output.Entry, ranges render.Ranges) (*image.RGBA, error) {
	figure, err := r.figure(ctx, e, ranges)
	if err != nil {
		return nil, err
	}
	return figure.Picture(), nil
}

// pictures draws frames, all with the same ranges.
func (r *Run) pictures(ctx context.Context, entries []output.Entry, ranges render.Ranges) render.Pictures {
	return func(yield func(*image.RGBA, error) bool) {
		for _, e := range entries {
			if picture, err := r.draw(ctx, e, ranges); !yield(picture, err) || err != nil {
				return
			}
		}
	}
}
