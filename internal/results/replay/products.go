package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/output"
	"sdpd/internal/results/page"
	"sdpd/internal/results/render"
)

// Products are the things that can be made of a saved run. A format stands for the pictures in it.
var Products = slices.Concat([]string{"pictures"}, page.Formats, []string{"gif", "mp4", "sheet", "series", "pattern"})

// Order says what to make of some saved runs, and where.
type Order struct {
	Runs      []Source
	Overrides []string
	Target    sim.Target
	// Out is by default "render" within each run's folder. Several runs get a folder each within it.
	Out      string
	Products []string
	Times    []float64 // of the pictures and the sheet; by default all, and a few
	// Species is the one whose pattern is measured; by default the first.
	Species   string
	Threshold *float64
	Saver
	Warn func(text string) // or nil
}

// Source is a run's folder, and its name in a figure of several.
type Source struct{ Dir, Label string }

// Sources labels folders by the parts of their paths that differ.
func Sources(dirs ...string) ([]Source, error) {
	sources, parts := make([]Source, len(dirs)), make([][]string, len(dirs))
	shared := 0
	for i, dir := range dirs {
		absolute, err := filepath.Abs(dir)
		if err != nil {
			return nil, err
		}
		if parts[i] = strings.Split(absolute, string(filepath.Separator)); i == 0 {
			shared = len(parts[0])
		}
		shared = min(shared, len(parts[i])-1)
		for !slices.Equal(parts[i][:shared], parts[0][:shared]) {
			shared--
		}
	}
	for i, dir := range dirs {
		sources[i] = Source{dir, strings.ReplaceAll(strings.Join(parts[i][shared:], "/"), ":", "")}
		if slices.ContainsFunc(sources[:i], func(s Source) bool { return s.Label == sources[i].Label }) {
			return nil, input.Errorf("the folder %s is given twice", dir)
		}
	}
	return sources, nil
}

// Saver writes figures.
type Saver struct {
	Formats []string          // by default png
	Made    func(path string) // unless nil, told of each file, or the last of some pictures
}

func (s Saver) formats() []string {
	if len(s.Formats) == 0 {
		return []string{"png"}
	}
	return s.Formats
}

// ForPrint reports whether any format has no pixels of its own.
func (s Saver) ForPrint() bool {
	return slices.ContainsFunc(s.Formats, func(format string) bool { return format != "png" })
}

func (s Saver) made(path string) {
	if s.Made != nil {
		s.Made(path)
	}
}

// Save writes a figure in each format, at a path that has no ending yet.
func (s Saver) Save(figure *page.Page, stem string) error {
	for _, format := range s.formats() {
		if err := figure.Save(stem + "." + format); err != nil {
			return err
		}
		s.made(stem + "." + format)
	}
	return nil
}

func (o *Order) wants(products ...string) bool {
	return slices.ContainsFunc(products, func(p string) bool { return slices.Contains(o.Products, p) })
}

func (o *Order) wantsPictures() bool { return o.wants("pictures") || o.wants(page.Formats...) }

func (o *Order) check() error {
	for _, product := range o.Products {
		if !slices.Contains(Products, product) {
			return input.Errorf("cannot make %s; the choices are %s", input.Quote(product), strings.Join(Products, ", "))
		}
	}
	if o.Threshold != nil && !particle.Finite(*o.Threshold) {
		return input.Errorf("--threshold must be a number, not %g", *o.Threshold)
	}
	if o.wants("mp4") {
		if err := render.CheckFFmpeg(); err != nil {
			return err
		}
	}
	return page.CheckFormats(o.Formats...)
}

// folder is where the products of one run go.
func (o *Order) folder(run int) string {
	if o.Out != "" && len(o.Runs) > 1 {
		return filepath.Join(o.Out, filepath.FromSlash(o.Runs[run].Label))
	}
	return cmp.Or(o.Out, filepath.Join(o.Runs[run].Dir, "render"))
}

// Make carries out an order. It reads every file that it needs before it writes.
func Make(ctx context.Context, o Order) (err error) {
	if err := o.check(); err != nil {
		return err
	}
	b, err := newBatch(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.close()) }()
	for i := 0; i < len(o.Runs) && o.wants("series") && err == nil; i++ {
		b.members[i].record, err = ReadRecord(o.Runs[i].Dir, b.members[i].settings)
	}
	drawn := slices.ContainsFunc(o.Products, func(product string) bool { return product != "series" })
	if err == nil && drawn {
		err = cmp.Or(b.listFrames(), b.checkTimes())
	}
	if err == nil && drawn {
		err = b.survey(ctx)
	}
	for run := 0; run < len(o.Runs) && err == nil; run++ {
		err = safefile.MakeDir(o.folder(run))
		for i := 0; i < len(o.Products) && err == nil; i++ {
			err = b.write(ctx, run, o.Products[i])
		}
	}
	if err != nil || len(o.Runs) == 1 {
		return err
	}
	return b.writeJoint(ctx, cmp.Or(o.Out, o.folder(0)))
}

func (b *batch) write(ctx context.Context, run int, product string) error {
	m, stem := &b.members[run], filepath.Join(b.folder(run), product)
	switch product {
	case "series":
		alone := []Group{{Records: []*Record{m.record}}}
		return b.WriteSeries(b.folder(run), "", m.settings, Telling(m.settings, alone), alone)
	case "pattern":
		return m.pattern.write(b.Saver, stem, m.settings)
	}
	r, err := b.open(run)
	if err != nil {
		return err
	}
	switch r.Painter.Fine = b.ForPrint(); product {
	case "sheet":
		sheet := r.Painter.NewSheet([]render.Row{r.Painter.Row("", m.tiles)}, b.ranges)
		if err := b.addRow(ctx, sheet, 0, r); err != nil {
			return err
		}
		return b.Save(sheet.Page, stem)
	case "gif", "mp4":
		path := filepath.Join(b.folder(run), output.MovieFile(product))
		r.Painter.Fine = false
		if err = r.Painter.WriteMovie(path, product, r.pictures(ctx, r.Frames, b.ranges)); err == nil {
			b.made(path)
		}
		return err
	case "pictures":
		return b.writePictures(ctx, b.folder(run), r, b.Formats)
	}
	return b.writePictures(ctx, b.folder(run), r, []string{product})
}

func (b *batch) writePictures(ctx context.Context, dir string, r *Run, formats []string) error {
	entries, saver := r.Nearest(b.Times, len(r.Frames)), Saver{Formats: formats}
	r.Painter.Fine = saver.ForPrint()
	for n, e := range entries {
		figure, err := r.figure(ctx, e, b.ranges)
		if err != nil {
			return err
		}
		if n == len(entries)-1 {
			saver.Made = b.Made
		}
		if err := saver.Save(figure, filepath.Join(dir, fmt.Sprintf("%06d", e.Frame))); err != nil {
			return err
		}
	}
	return nil
}

// writeJoint makes the figures that show all runs.
func (b *batch) writeJoint(ctx context.Context, dir string) error {
	const prefix = "all-"
	if b.wants("sheet") {
		if err := b.writeSheet(ctx, filepath.Join(dir, prefix+"sheet")); err != nil {
			return err
		}
	}
	if !b.wants("series") {
		return nil
	}
	groups := make([]Group, len(b.members))
	for i, m := range b.members {
		groups[i] = Group{b.Runs[i].Label, []*Record{m.record}}
	}
	first := b.members[0].settings
	return b.WriteSeries(dir, prefix, first, Telling(first, groups), groups)
}

// WriteSheet makes only the sheet of all runs, at a path that has no ending yet.
func WriteSheet(ctx context.Context, o Order, stem string) (err error) {
	b, err := newBatch(o)
	if err != nil {
		return err
	}
	if err = b.listFrames(); err == nil {
		err = b.survey(ctx)
	}
	if err == nil {
		err = b.writeSheet(ctx, stem)
	}
	return errors.Join(err, b.close())
}
