package casefile

import (
	"slices"

	"sdpd/internal/input/formula"
)

// FluidFields are the fields that can be drawn beside the species.
var FluidFields = []string{"vx", "vy", "vz", "speed", "density", "pressure"}

// Colormaps are the names of the colour maps, the default first.
var Colormaps = []string{"viridis", "magma", "inferno", "plasma", "gray", "coolwarm"}

// The limits on a picture.
const (
	minPictureSide = 16
	maxPictureSide = 16_384
	maxPanels      = 16
)

// The values of Render.View.
const (
	SliceView      = "slice"
	VolumeView     = "volume"
	IsosurfaceView = "isosurface"
)

// The values of Render.Flow.
const (
	NoFlow      = "none"
	Streamlines = "streamlines"
	Arrows      = "arrows"
)

// Render is the [render] table. A nil pointer stands for "auto".
type Render struct {
	Fields    []string
	Formulas  []*formula.Node // one a field; see FieldSlot
	Log       bool
	Axes      bool
	Flow      string
	Units     Units
	Colormap  string
	Range     *[2]float64
	Size      *[2]int
	Particles bool
	Bare      bool
	Zoom      float64
	Center    *[3]float64
	FPS       float64

	View      string
	SliceAxis int
	Level     *float64
	Camera    [2]float64 // azimuth and elevation, in degrees
}

func (r *reader) readRender(t *table) {
	s := &r.Render
	r.readFields(t)
	s.Colormap = t.word("colormap", Colormaps...)
	if !t.isAuto("range") {
		s.Range = (*[2]float64)(t.numbers("range", 2))
		if s.Range[0] >= s.Range[1] {
			r.fail(t.key("range"), "must be [low, high], with low below high")
		}
	}
	if s.Log = t.flag("log"); s.Log && s.Range != nil && s.Range[0] <= 0 {
		r.fail(t.key("range"), "must lie above 0 on a logarithmic scale")
	}
	s.Axes, s.Flow = t.flag("axes"), t.word("flow", NoFlow, Streamlines, Arrows)
	if !t.isAuto("size") {
		size := t.numbers("size", 2)
		if s.Size = &[2]int{int(size[0]), int(size[1])}; slices.Min(size) < minPictureSide || slices.Max(size) > maxPictureSide {
			r.fail(t.key("size"), "each side must be from %d pixels to the limit of %d", minPictureSide, maxPictureSide)
		}
	}
	s.Particles = t.word("style", "smooth", "particles") == "particles"
	s.Bare = t.flag("bare")
	if s.Zoom = t.positive("zoom", 1); s.Zoom < 0.1 || s.Zoom > 1e4 {
		r.fail(t.key("zoom"), "must lie between 0.1 and 10000")
	}
	if !t.isAuto("center") {
		s.Center = new([3]float64)
		copy(s.Center[:], t.numbers("center", r.Domain.Dim))
	}
	if s.FPS = t.positive("fps", 10); s.FPS < 0.01 || s.FPS > 120 {
		r.fail(t.key("fps"), "must lie between 0.01 and 120")
	}
	r.readView(t)
}

func (r *reader) readView(t *table) {
	s := &r.Render
	s.View, s.SliceAxis = SliceView, 2
	if r.Domain.Dim == 2 {
		for _, name := range []string{"view", "slice", "level", "camera"} {
			if t.has(name) {
				r.fail(t.key(name), "is only for 3D cases")
			}
		}
		return
	}
	s.View = t.word("view", SliceView, VolumeView, IsosurfaceView)
	if s.View != SliceView && s.Flow != NoFlow {
		r.fail(t.key("flow"), "%s can only be drawn over a slice, and the view is %q", s.Flow, s.View)
	}
	s.SliceAxis = slices.Index(variableNames, t.word("slice", "z", "x", "y"))
	if !t.isAuto("level") {
		if s.Level = new(t.number("level", 0)); s.Log && *s.Level <= 0 {
			r.fail(t.key("level"), "must lie above 0 on a logarithmic scale")
		}
	}
	t.get("camera", &node{kind: listKind, children: []*node{numberNode(30), numberNode(20)}})
	s.Camera = [2]float64(t.numbers("camera", 2))
}
