package host

import (
	"image"
	"slices"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/results/job"
	"sdpd/internal/results/render"
)

// A view is the [render] table under some overrides. It spares reading the case for each picture.
type view struct {
	overrides []string
	title     string
	settings  casefile.Render
}

func checkDrawing(overrides []string) error {
	for _, override := range overrides {
		if !slices.ContainsFunc([]string{"render.", "units.", "title="}, func(start string) bool { return strings.HasPrefix(override, start) }) {
			return refuse("--set %s: a picture can only be given another title, or keys of [render] and [units]", input.Quote(override))
		}
	}
	return nil
}

func (s *Simulation) look(overrides []string) error {
	if err := s.settle(); err != nil || s.view != nil && slices.Equal(s.view.overrides, overrides) {
		return err
	}
	if err := checkDrawing(overrides); err != nil {
		return err
	}
	c, err := s.recipe.read(overrides...)
	if err == nil {
		s.view = &view{slices.Clone(overrides), c.Title, c.Render}
	}
	return mark(err)
}

// Draw makes the picture of the present state that a run would write. The
// overrides are of the title, [render] or [units], such as "render.fields=speed".
func (s *Simulation) Draw(overrides ...string) (image.Image, error) {
	if err := s.look(overrides); err != nil {
		return nil, err
	}
	picture, err := job.Picture(s.inner, s.view.title, s.view.settings)
	if err != nil {
		return nil, mark(err)
	}
	return picture, nil
}

// Locate gives the position that a point of Draw's picture shows, in its first
// panel. x and y are in pixels from the upper left corner. A 3D view must be a slice.
func (s *Simulation) Locate(x, y float64, overrides ...string) (position [3]float64, err error) {
	if err := s.look(overrides); err != nil {
		return position, err
	}
	if s.view.settings.View != casefile.SliceView {
		return position, refuse("a pixel of the view %q shows no one position; take render.view=slice", s.view.settings.View)
	}
	painter, err := render.NewWith(s.inner.Model, s.inner.Engine, s.view.title, s.view.settings)
	if err != nil {
		return position, mark(err)
	}
	return s.inner.Model.Absolute(painter.Locate(x, y)), nil
}
