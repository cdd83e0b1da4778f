package main

import (
	"context"
	"slices"
	"strings"

	"sdpd/host"
)

// renderFlags override the keys of the [render] table of the same names.
type renderFlags struct {
	Fields   string `aliases:"field" placeholder:"A,B" help:"Species, vx, vy, vz, speed, density, pressure, vorticity, or formulas of them, side by side."`
	Colormap string `placeholder:"NAME" predictor:"colormap" help:"viridis, magma, inferno, plasma, gray or coolwarm."`
	Range    string `placeholder:"LOW,HIGH" help:"The ends of the colour bar, or auto. Write a negative one as --range=-1,1."`
	Log      bool   `help:"Give the colours a logarithmic scale."`
	Flow     string `placeholder:"NAME" help:"streamlines or arrows, over the field."`
	Axes     bool   `help:"Show axes with lengths, in place of the scale bar."`
	Size     string `placeholder:"WxH" help:"The picture's size in pixels, or auto."`
	Style    string `placeholder:"NAME" help:"smooth or particles."`
	Bare     bool   `help:"Leave out all labels."`
	Zoom     string `placeholder:"FACTOR" help:"Magnify around the centre."`
	Center   string `placeholder:"X,Y[,Z]" help:"The point in the middle, through which a slice passes."`
	View     string `placeholder:"NAME" help:"In 3D: slice, volume or isosurface."`
	Slice    string `placeholder:"AXIS" help:"In 3D: the axis across which a slice lies."`
	Level    string `placeholder:"VALUE" help:"In 3D: the value on the isosurface."`
	Camera   string `placeholder:"AZIMUTH,ELEVATION" help:"In 3D: the direction of view, in degrees."`
	FPS      string `name:"fps" placeholder:"N" help:"A movie's frames a second."`
}

// given lists the flags that are set, with their values.
func (f renderFlags) given() [][2]string {
	size := strings.NewReplacer("x", ",", "X", ",", "×", ",").Replace(f.Size)
	return slices.DeleteFunc([][2]string{
		{"fields", f.Fields}, {"colormap", f.Colormap}, {"range", f.Range}, {"log", when(f.Log, "true")}, {"flow", f.Flow},
		{"axes", when(f.Axes, "true")}, {"size", size}, {"style", f.Style}, {"bare", when(f.Bare, "true")}, {"zoom", f.Zoom},
		{"center", f.Center}, {"view", f.View}, {"slice", f.Slice}, {"level", f.Level}, {"camera", f.Camera}, {"fps", f.FPS},
	}, func(flag [2]string) bool { return flag[1] == "" })
}

func (f renderFlags) overrides() (overrides []string) {
	for _, flag := range f.given() {
		key, value := flag[0], flag[1]
		if strings.Contains(value, ",") && !strings.HasPrefix(value, "[") {
			value = "[" + value + "]"
		}
		overrides = append(overrides, "render."+key+"="+value)
	}
	return overrides
}

func (f renderFlags) blame(err error) error {
	for _, flag := range f.given() {
		err = blameFlag(err, "render."+flag[0], "--"+flag[0])
	}
	return err
}

type renderCommand struct {
	Dir  []string `arg:"" predictor:"file" help:"The folders that sdpd run wrote."`
	Make []string `default:"pictures,sheet,series" placeholder:"WHAT" help:"Any of pictures, gif, mp4, sheet, series and pattern (default: pictures,sheet,series). png, svg and pdf stand for the pictures in that format."`
	formatFlag
	Out         string    `placeholder:"DIR" predictor:"file" help:"Where to write (default: DIR/render)."`
	Times       []float64 `placeholder:"T" help:"The times of the pictures and the contact sheet (default: all, and four)."`
	Species     string    `placeholder:"NAME" help:"The species whose pattern is measured (default: the first)."`
	Threshold   *float64  `placeholder:"VALUE" help:"A spot is a region above this (default: a third of the way up each frame's range)."`
	Set         []string  `sep:"none" placeholder:"KEY=VALUE" help:"Override the title, or a key of [render] or [units]. Repeatable."`
	renderFlags `group:"The [render] table"`
	engineFlags
}

func (*renderCommand) Help() string {
	return "Example: sdpd render out/cylinder --fields vorticity --flow streamlines --axes --format pdf\n\n" +
		"All pictures of one call share their colour range. Several folders also get a sheet and plots of them all."
}

func (k *renderCommand) Run(ctx context.Context) error {
	saved, err := host.Open(k.Dir[0], k.options(append(k.Set, k.overrides()...)))
	if err == nil {
		err = saved.Render(interruptible(ctx), host.RenderOptions{
			With: k.Dir[1:], Out: k.Out, Make: k.Make, Formats: k.Format, Times: k.Times, Species: k.Species, Threshold: k.Threshold,
			Made: func(path string) { show("%s\n", path) }, Warn: tellWarning,
		})
	}
	return k.blame(err)
}
