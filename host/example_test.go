package host_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"log"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"sdpd/host"
)

func Example() {
	simulation, err := host.Load("michaelis-menten", host.Options{Set: []string{"domain.size=[2, 2]"}})
	if err != nil {
		log.Fatal(err)
	}
	if err := simulation.AdvanceTo(5); err != nil {
		log.Fatal(err)
	}
	product, err := simulation.Field("P")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d particles have P = %.4f at t = %g\n", len(product), slices.Max(product), simulation.Time())
	if err := simulation.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: 100 particles have P = 0.8382 at t = 5
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A tank gains A at the rate feed, and loses it at the rate k.
const tank = `
domain = { size = [2, 2], spacing = 0.2 }
parameters = { feed = 0, k = 0.5 }
species.A = { source = "feed - k*A" }
time.end = 10
output = { every = 5, series_every = 1, formats = ["csv"] }
`

// An integrating controller finds the feed that holds A at 3.
func Example_feedback() {
	s, err := host.Case{Text: tank, Options: host.Options{Backend: "cpu"}}.Start()
	check(err)
	defer func() { check(s.Close()) }()

	const wanted, gain = 3, 0.12
	feed, level := 0.0, 0.0
	for s.Time() < 50 {
		feed += gain * (wanted - level)
		check(s.SetParameter("feed", feed))
		check(s.Advance(context.Background(), s.Time()+1, nil))
		a, err := s.Field("A")
		check(err)
		level = stat.Mean(a, nil)
	}
	fmt.Printf("A = %.3f with feed = %.3f\n", level, feed)
	// Output: A = 3.000 with feed = 1.500
}

// Gonum fits the feed and the rate to measurements, here of 3 (1 - exp(-0.4 t)).
func Example_fit() {
	measured := []float64{0, 0.989, 1.652, 2.096, 2.394, 2.594}
	misfit := func(p []float64) float64 {
		set := []string{fmt.Sprint("parameters.feed=", p[0]), fmt.Sprint("parameters.k=", p[1])}
		s, err := host.Case{Text: tank, Options: host.Options{Backend: "cpu", Set: set}}.Start()
		check(err)
		defer func() { check(s.Close()) }()
		if err := s.Advance(context.Background(), 5, nil); errors.Is(err, host.ErrFailed) {
			return math.Inf(1) // a blow-up only rules these values out
		}
		simulated, err := s.Series().Column("mean_A")
		check(err)
		return floats.Distance(simulated, measured, 2)
	}
	best, err := optimize.Minimize(optimize.Problem{Func: misfit}, []float64{1, 1}, &optimize.Settings{FuncEvaluations: 100}, &optimize.NelderMead{})
	check(err)
	fmt.Printf("feed = %.2f, k = %.2f\n", best.X[0], best.X[1])
	// Output: feed = 1.20, k = 0.40
}

// Half of the tank is filled, and drawn.
func ExampleSimulation_SetField() {
	s, err := host.Case{Text: tank}.Start()
	check(err)
	defer func() { check(s.Close()) }()

	x, err := s.Field("x")
	check(err)
	a := make([]float64, len(x))
	for id := range a {
		if x[id] < 1 {
			a[id] = 5
		}
	}
	check(s.SetField("A", a))
	check(s.Advance(context.Background(), 2, nil))
	grid, err := s.Grid("A")
	check(err)
	picture, err := s.Draw("render.size=[320, 240]", "render.colormap=magma")
	check(err)
	var file bytes.Buffer
	check(png.Encode(&file, picture))
	fmt.Printf("A is %.3f on the left and %.3f on the right of %v\n", grid.At(0, 0, 0), grid.At(9, 0, 0), picture.Bounds().Size())
	// Output: A is 1.839 on the left and 0.000 on the right of (320,240)
}

func ExampleCase_Run() {
	dir, err := os.MkdirTemp("", "tank")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	c := host.Case{Text: tank, Options: host.Options{Set: []string{"parameters.feed=1"}}}
	_, err = c.Run(context.Background(), host.RunOptions{Out: dir, Warn: func(text string) { log.Print(text) }})
	check(err)

	folder, err := host.Open(dir, host.Options{})
	check(err)
	for i, time := range folder.Times() {
		frame, err := folder.Frame(i)
		check(err)
		a, err := frame.Field("A")
		check(err)
		fmt.Printf("t = %g: A = %.3f\n", time, a[0])
	}
	// Output:
	// t = 0: A = 0.000
	// t = 5: A = 1.836
	// t = 10: A = 1.987
}

func ExampleInputError() {
	_, err := host.Load("turing", host.Options{Set: []string{"fluid.viscocity=1"}})
	if fault, found := errors.AsType[*host.InputError](err); found {
		fmt.Println(fault.Key, "-", fault.Message)
	}
	// Output: fluid.viscocity - unknown key; did you mean viscosity?
}
