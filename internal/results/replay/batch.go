package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/output"
	"sdpd/internal/results/pattern"
	"sdpd/internal/results/render"
)

// sheetTiles is the number of times on a contact sheet, unless they are given.
const sheetTiles = 4

// A batch is the runs of an order, of which one at a time is on an engine. All are
// drawn with the fields and the colours of the first.
type batch struct {
	Order
	members []member
	ranges  render.Ranges
	present *Run
}

type member struct {
	settings *casefile.Case
	record   *Record
	frames   []output.Entry
	pattern  patternTable
	row      render.Row
	tiles    int
}

func newBatch(o Order) (*batch, error) {
	b := &batch{Order: o, members: make([]member, len(o.Runs))}
	overrides := o.Overrides
	for i, source := range o.Runs {
		c, err := ReadCase(source.Dir, o.Overrides)
		if i > 0 && err == nil && !slices.Equal(o.Products, []string{"series"}) {
			if c, err = ReadCase(source.Dir, overrides); err != nil {
				return nil, input.Errorf("%s cannot be drawn with the fields of %s, which are %s; choose some that all have with --fields",
					source.Dir, o.Runs[0].Dir, strings.Join(b.members[0].settings.Render.Fields, ", "))
			}
		}
		if err != nil && len(o.Runs) > 1 {
			return nil, fmt.Errorf("for %s: %w", source.Dir, err)
		} else if err != nil {
			return nil, err
		}
		if b.members[i].settings = c; i == 0 {
			overrides = append(slices.Clone(overrides), fieldsOverride(c.Render.Fields))
			continue
		}
		s, first := &c.Render, b.members[0].settings.Render
		s.Colormap, s.Range, s.Log, s.Level = first.Colormap, first.Range, first.Log, first.Level
	}
	if o.Warn != nil {
		for _, text := range render.Warnings(b.members[0].settings) {
			o.Warn(text)
		}
	}
	return b, nil
}

func fieldsOverride(fields []string) string {
	quoted := make([]string, len(fields))
	for i, field := range fields {
		quoted[i] = strconv.Quote(field)
	}
	return "render.fields=[" + strings.Join(quoted, ", ") + "]"
}

func (b *batch) listFrames() (err error) {
	for i := 0; i < len(b.members) && err == nil; i++ {
		b.members[i].frames, err = output.StoredFrames(b.Runs[i].Dir)
	}
	return err
}

func (b *batch) checkTimes() error {
	last := 0.0
	for _, m := range b.members {
		for _, e := range m.frames {
			last = max(last, e.Time)
		}
	}
	return CheckTimes(b.Times, last)
}

// CheckTimes refuses times to draw that lie beyond the last frame's.
func CheckTimes(times []float64, last float64) error {
	if slices.ContainsFunc(times, func(t float64) bool { return !(t >= 0 && t <= 1.05*last) }) || len(times) > 64 {
		return input.Errorf("--times takes up to 64 times from 0 to %g, where the frames end", last)
	}
	return nil
}

// open puts a run on an engine, in place of the one before.
func (b *batch) open(run int) (r *Run, err error) {
	if dir, m := b.Runs[run].Dir, b.members[run]; b.present == nil || b.present.Dir != dir {
		if err = b.close(); err == nil {
			b.present, err = start(dir, m.settings, m.frames, b.Target)
		}
	}
	return b.present, err
}

func (b *batch) close() error {
	r := b.present
	if b.present = nil; r == nil {
		return nil
	}
	return r.Close()
}

// survey finds the one range of all pictures, and measures the patterns.
func (b *batch) survey(ctx context.Context) error {
	for run := range b.members {
		r, err := b.open(run)
		if err != nil {
			return err
		}
		m, entries := &b.members[run], r.Nearest(b.Times, sheetTiles)
		m.row, m.tiles = r.Painter.Row(b.Runs[run].Label, len(entries)), len(entries)
		if b.wants("gif", "mp4", "pattern") || b.wantsPictures() && len(b.Times) == 0 {
			entries = r.Frames
		}
		var measure func(*particle.Frame)
		if names := r.Model.SpeciesNames(); b.wants("pattern") {
			species := slices.IndexFunc(names, func(name string) bool { return name == b.Species || b.Species == "" })
			if species < 0 {
				return input.Errorf("there is no species %s to measure; the choices are: %s", input.Quote(b.Species), strings.Join(names, ", "))
			}
			m.pattern.species = names[species]
			measure = func(f *particle.Frame) { m.pattern.add(f.Time, pattern.NewGrid(r.Model, f, species), b.Threshold) }
		}
		ranges, err := r.Survey(ctx, entries, measure)
		if err != nil {
			return err
		}
		b.ranges.Add(ranges)
	}
	return nil
}

// writeSheet has a row for each run.
func (b *batch) writeSheet(ctx context.Context, stem string) error {
	var rows []render.Row
	for _, m := range b.members {
		rows = append(rows, m.row)
	}
	var sheet *render.Sheet
	for run := range b.members {
		r, err := b.open(run)
		if err != nil {
			return err
		}
		if run == 0 {
			sheet = r.Painter.NewSheet(rows, b.ranges)
		}
		if err := b.addRow(ctx, sheet, run, r); err != nil {
			return err
		}
	}
	return b.Save(sheet.Page, stem)
}

func (b *batch) addRow(ctx context.Context, sheet *render.Sheet, row int, r *Run) error {
	r.Painter.Fine = b.ForPrint()
	for n, e := range r.Nearest(b.Times, sheetTiles) {
		if err := errors.Join(context.Cause(ctx), r.Show(e)); err != nil {
			return err
		}
		if err := sheet.Add(r.Painter, row, n, e.Time); err != nil {
			return err
		}
	}
	return nil
}
