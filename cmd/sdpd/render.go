package main

import (
	"context"
	"strings"

	"sdpd/host"
)

// renderFlags override the keys of the [render] table of the same names.
type renderFlags struct {
	Fields   string `aliases:"field" placeholder:"A,B" help:"Species, vx, vy, vz, speed, density or pressure, side by side."`
	Colormap string `placeholder:"NAME" predictor:"colormap" help:"viridis, magma, inferno, plasma, gray or coolwarm."`
	Range    string `placeholder:"LOW,HIGH" help:"The ends of the colour bar, or auto. Write a negative one as --range=-1,1."`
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

func (f renderFlags) overrides() (overrides []string) {
	size := strings.NewReplacer("x", ",", "X", ",", "×", ",").Replace(f.Size)
	for _, flag := range [][2]string{
		{"fields", f.Fields}, {"colormap", f.Colormap}, {"range", f.Range}, {"size", size}, {"style", f.Style},
		{"bare", when(f.Bare, "true")}, {"zoom", f.Zoom}, {"center", f.Center}, {"view", f.View}, {"slice", f.Slice},
		{"level", f.Level}, {"camera", f.Camera}, {"fps", f.FPS},
	} {
		if key, value := flag[0], flag[1]; strings.Contains(value, ",") {
			overrides = append(overrides, "render."+key+"=["+value+"]")
		} else if value != "" {
			overrides = append(overrides, "render."+key+"="+value)
		}
	}
	return overrides
}

type renderCommand struct {
	Dir         string    `arg:"" predictor:"file" help:"The folder that sdpd run wrote."`
	Make        []string  `default:"png,sheet,series" placeholder:"WHAT" help:"Any of png, gif, mp4, sheet, series and pattern (default: png,sheet,series)."`
	Out         string    `placeholder:"DIR" predictor:"file" help:"Where to write (default: DIR/render)."`
	Times       []float64 `placeholder:"T" help:"The times of the pictures and the contact sheet (default: all, and four)."`
	Species     string    `placeholder:"NAME" help:"The species whose pattern is measured (default: the first)."`
	Threshold   *float64  `placeholder:"VALUE" help:"A spot is a region above this (default: a third of the way up each frame's range)."`
	Set         []string  `sep:"none" placeholder:"KEY=VALUE" help:"Override the title or a key of [render]. Repeatable."`
	renderFlags `group:"The [render] table"`
	engineFlags
}

func (*renderCommand) Help() string {
	return "Example: sdpd render out/turing --make gif,pattern --fields Ac --colormap magma\n\nAll pictures of one call share their colour range."
}

func (k *renderCommand) Run(ctx context.Context) error {
	saved, err := host.Open(k.Dir, k.options(append(k.Set, k.overrides()...)))
	if err != nil {
		return err
	}
	return saved.Render(interruptible(ctx), host.RenderOptions{
		Out: k.Out, Make: k.Make, Times: k.Times, Species: k.Species, Threshold: k.Threshold,
		Made: func(path string) { show("%s\n", path) },
	})
}
