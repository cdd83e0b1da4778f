package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
)

func TestFieldsAndMisuse(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s, err := Load("so3", Options{Backend: target.Backend, Set: []string{"domain.size=[2, 2]", "fluid.velocity=[0, 2]", "time.step=0.001"}})
		enginetest.Check(t, err)
		enginetest.Check(t, s.Step(10))
		for name, want := range map[string]float64{"x": 0.3, "y": 0.12, "vx": 0, "vy": 2, "density": 1.00063} {
			values, err := s.Field(name)
			enginetest.Check(t, err)
			enginetest.Near(t, name, values[1], want, 1e-4)
		}
		if _, err := s.Field("z"); err == nil || s.AdvanceTo(0) == nil || s.Step(-1) == nil {
			t.Error("a misuse gives no error")
		}
		enginetest.Check(t, s.Close())
		if s.Close() != nil || s.Step(1) == nil {
			t.Error("closing fails, or a closed simulation steps")
		}
	})
}

// decay has A = exp(-k t).
const decay = `
domain = { size = [2, 2], spacing = 0.2 }
parameters = { k = 1, D = 0, A0 = 1 }
species.A = { initial = "A0", source = "-k*A", diffusivity = "D" }
time.end = 2
output = { every = 0.5, series_every = 0.1, formats = ["csv"] }
`

func caseOn(target sim.Target, text string, set ...string) Case {
	return Case{Text: text, Options: Options{Backend: target.Backend, Set: set}}
}

func start(t *testing.T, c Case) *Simulation {
	t.Helper()
	s, err := c.Start()
	enginetest.Check(t, err)
	t.Cleanup(func() { enginetest.Check(t, s.Close()) })
	return s
}

// read takes a field of a simulation or a frame, or a column of a series.
func read(t *testing.T, from func(string) ([]float64, error), name string) []float64 {
	t.Helper()
	values, err := from(name)
	enginetest.Check(t, err)
	return values
}

func advance(t *testing.T, s *Simulation, until float64) {
	t.Helper()
	enginetest.Check(t, s.Advance(t.Context(), until, nil))
}

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, ErrBadInput) || errors.Is(err, ErrFailed) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}

func TestErrorsTellTheirKind(t *testing.T) {
	_, err := Case{Path: "mine.toml", Text: decay + "fluid.viscocity = 1\n"}.Start()
	refused(t, err, "did you mean viscosity")
	if fault := new(*InputError); !errors.As(err, fault) || (*fault).File != "mine.toml" || (*fault).Line != 7 || (*fault).Key != "fluid.viscocity" {
		t.Errorf("the place of %v is %+v", err, *fault)
	}
	_, err = Load("turring", Options{})
	refused(t, err, "did you mean turing")
	_, err = Case{}.Check()
	refused(t, err, "no path")
	_, err = Open(t.TempDir(), Options{})
	refused(t, err, "holds no run")

	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s, saved := start(t, caseOn(target, decay, "species.A.source=k*A^2")), filepath.Join(t.TempDir(), "state")
		enginetest.Check(t, s.Save(saved))
		if err := s.Advance(t.Context(), 2, nil); !errors.Is(err, ErrFailed) || errors.Is(err, ErrBadInput) {
			t.Fatalf("a blow-up gives %v", err)
		}
		enginetest.Near(t, "the series before the blow-up", read(t, s.Series().Column, "mean_A")[5], 2, 1e-3)
		enginetest.Check(t, s.Restore(saved))
		advance(t, s, 0.5)
		enginetest.Near(t, "1/(1 - t)", read(t, s.Field, "A")[0], 2, 1e-3)
	})
}

func TestAStoppedAdvance(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		c := caseOn(target, decay, "time.step=0.02", "output.series_every=0.5", "parameters.D=0.01")
		stopped := func() *Simulation {
			s, reason := start(t, c), errors.New("enough")
			ctx, cancel := context.WithCancelCause(t.Context())
			err := s.Advance(ctx, 1, func(Progress) { cancel(reason) })
			if !errors.Is(err, context.Canceled) || !errors.Is(err, reason) || errors.Is(err, ErrFailed) || s.Steps() != 1 {
				t.Fatalf("got %v after %d steps", err, s.Steps())
			}
			return s
		}
		enginetest.Near(t, "A where it stopped", read(t, stopped().Field, "A")[0], math.Exp(-0.02), 1e-5)
		unbroken, broken := start(t, c), stopped()
		advance(t, unbroken, 1)
		advance(t, broken, 1)
		if !reflect.DeepEqual(unbroken.Series(), broken.Series()) {
			t.Errorf("the series is %v, and unbroken %v", broken.Series(), unbroken.Series())
		}
	})
}

func TestSeveralRunAtOnce(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		for k := range 3 {
			t.Run(fmt.Sprint(k), func(t *testing.T) {
				t.Parallel()
				s := start(t, caseOn(target, decay, fmt.Sprint("parameters.A0=1+0.1*", k)))
				advance(t, s, 0.25)
				times, means := read(t, s.Series().Column, "time"), read(t, s.Series().Column, "mean_A")
				if !slices.Equal(times, []float64{0, 0.1, 0.2, 0.25}) {
					t.Fatalf("the times are %v", times)
				}
				for row, time := range times {
					enginetest.Near(t, "the mean", means[row], (1+0.1*float64(k))*math.Exp(-time), 1e-5)
				}
			})
		}
	})
}

func TestSpeedAndPressure(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		const fluid = "fluid={velocity=[0.3, 0.4], kT=1e-12, osmotic=true, background_pressure="
		plain := start(t, caseOn(target, decay, fluid+"0}", "parameters.A0=0"))
		loaded := start(t, caseOn(target, decay, fluid+"2}", "parameters.A0=3e12"))
		enginetest.Near(t, "the speed", read(t, plain.Field, "speed")[7], 0.5, 1e-4)
		enginetest.Near(t, "the background and kT C", read(t, loaded.Field, "pressure")[7]-read(t, plain.Field, "pressure")[7], 5, 0.01)
	})
}

func TestDrawAndLocate(t *testing.T) {
	enginetest.OnBoth(t, func(t *testing.T, target sim.Target) {
		s := start(t, caseOn(target, decay, "domain.origin=[5, 0]", "species.A.initial=y > 1"))
		view := []string{"render.bare=true", "render.size=[40, 40]", "render.colormap=gray", "render.range=[0, 1]"}
		picture, err := s.Draw(view...)
		enginetest.Check(t, err)
		top, _, _, _ := picture.At(20, 10).RGBA()
		bottom, _, _, _ := picture.At(20, 30).RGBA()
		if picture.Bounds().Dx() != 40 || top < 0xfa00 || bottom > 0x500 {
			t.Errorf("a picture of %v has %x above and %x below", picture.Bounds(), top, bottom)
		}
		position, err := s.Locate(20, 10, view...)
		enginetest.Check(t, err)
		enginetest.Near(t, "the miss", math.Hypot(position[0]-6, position[1]-1.5), 0, 1e-12)
		_, err = s.Draw("fluid.kT=1")
		refused(t, err, "keys of [render]")
		_, err = s.Draw("render.fields=B")
		refused(t, err, `unknown field "B"`)
	})
}
