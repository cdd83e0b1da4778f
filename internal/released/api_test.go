package released

import (
	"context"
	"errors"
	"image"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"sdpd/cases"
	"sdpd/gpu"
	"sdpd/host"
	"sdpd/shaders"
	"sdpd/validate"
)

// The compiler makes these checks, so a change fails this package's test as it
// would fail a user's program. A function must have just the type that is given.
var (
	_ func() []string             = cases.Names
	_ func(string) ([]byte, bool) = cases.Text

	_ func(string, func(string) string) (string, error) = shaders.Source

	_ func() []string                     = validate.Names
	_ func(validate.Options) (int, error) = validate.Run

	_ func(string, host.Options) (*host.Simulation, error) = host.Load
	_ func(*host.Simulation) string                        = (*host.Simulation).Engine
	_ func(*host.Simulation) float64                       = (*host.Simulation).Time
	_ func(*host.Simulation, int) error                    = (*host.Simulation).Step
	_ func(*host.Simulation, float64) error                = (*host.Simulation).AdvanceTo
	_ func(*host.Simulation) []string                      = (*host.Simulation).Fields
	_ func(*host.Simulation, string) ([]float64, error)    = (*host.Simulation).Field
	_ func(*host.Simulation) error                         = (*host.Simulation).Close

	_ [2]*error                                        = [2]*error{&host.ErrBadInput, &host.ErrFailed}
	_ error                                            = (*host.InputError)(nil)
	_ func(string, host.Options) (*host.Folder, error) = host.Open
	_ func(*host.Grid, int, int, int) float64          = (*host.Grid).At

	_ *error                                                   = &gpu.ErrUnavailable
	_ func() ([]gpu.Device, error)                             = gpu.Devices
	_ func(int) (*gpu.Context, error)                          = gpu.Open
	_ func(string, float64) gpu.Arg                            = gpu.Float
	_ func(string, uint32) gpu.Arg                             = gpu.Uint
	_ func(string, *gpu.Buffer) gpu.Arg                        = gpu.Storage
	_ func(string, *gpu.Buffer, int) gpu.Arg                   = gpu.Texture
	_ func(*gpu.Buffer, uint32)                                = (*gpu.Buffer).Fill
	_ func(*gpu.Buffer)                                        = (*gpu.Buffer).Free
	_ func(*gpu.Context) error                                 = (*gpu.Context).Close
	_ func(*gpu.Context, string, string) (*gpu.Program, error) = (*gpu.Context).Compile
	_ func(*gpu.Context) gpu.Device                            = (*gpu.Context).Device
	_ func(*gpu.Context, string, int) *gpu.Buffer              = (*gpu.Context).NewBuffer
	_ func(*gpu.Context, bool)                                 = (*gpu.Context).Time
	_ func(*gpu.Context) (gpu.Usage, error)                    = (*gpu.Context).Usage
	_ func(*gpu.Context) error                                 = (*gpu.Context).Wait
	_ func(*gpu.Program, int, int, ...gpu.Arg)                 = (*gpu.Program).Dispatch
)

// A type may gain methods, and keeps these.
var (
	_ interface {
		Check() ([]string, error)
		Compare(context.Context, int) (host.Comparison, error)
		Run(context.Context, host.RunOptions) (host.Summary, error)
		Start() (*host.Simulation, error)
	} = host.Case{}
	_ interface {
		Advance(context.Context, float64, func(host.Progress)) error
		Backend() string
		Bodies() (*host.Series, []string, error)
		Draw(...string) (image.Image, error)
		End() float64
		Frame() (*host.Frame, error)
		Grid(string) (*host.Grid, error)
		Locate(float64, float64, ...string) ([3]float64, error)
		Parameter(string) (float64, error)
		Parameters() []string
		Profile(string) (*host.Series, error)
		Profiles() []string
		Restore(string) error
		Save(string) error
		Series() *host.Series
		SetField(string, []float64) error
		SetParameter(string, float64) error
		Steps() int64
		Surface() (*host.Series, error)
		Warnings() []string
	} = (*host.Simulation)(nil)
	_ interface {
		Draw(int, ...string) (image.Image, error)
		Frame(int) (*host.Frame, error)
		Profile(string) (*host.Series, error)
		Profiles() []string
		Render(context.Context, host.RenderOptions) error
		Series() (*host.Series, error)
		Summary() (host.Summary, error)
		Times() []float64
	} = (*host.Folder)(nil)
	_ interface {
		Field(string) ([]float64, error)
		Fields() []string
		Grid(string) (*host.Grid, error)
		Surface() *host.Series
		Time() float64
	} = (*host.Frame)(nil)
	_ interface {
		Column(string) ([]float64, error)
		Names() []string
	} = (*host.Series)(nil)
)

// Each constraint is within the other, so gpu.Word is just this set of types.
func _[T ~uint32 | ~int32 | ~float32]() { transfers[T]() }
func transfers[T gpu.Word]() (read func(*gpu.Buffer, int, []T) error, write func(*gpu.Buffer, int, []T)) {
	isWord[T]()
	return gpu.Read[T], gpu.Write[T]
}
func isWord[T ~uint32 | ~int32 | ~float32]() {}

// A struct has just these fields, in this order, since a literal need not name them.
var (
	_ host.Options = struct {
		Backend string
		Device  int
		Set     []string
	}{}
	_ validate.Options = struct {
		Names              []string
		Full, PaperSize    bool
		SBMLSuite, Backend string
		Device             int
		Out                string
		Results, Progress  io.Writer
	}{}
	_ gpu.Device = struct {
		Index                                  int
		Name, Driver                           string
		Software                               bool
		MaxBufferBytes, MaxTexels, MemoryBytes int64
	}{}
	_ gpu.Usage = struct {
		Bytes, Dispatches, Calls int64
		Passes                   []gpu.PassTime
	}{}
	_ gpu.PassTime = struct {
		Name string
		Time time.Duration
	}{}
)

// These can be compared with ==.
var _ struct {
	_ map[host.Simulation]bool
	_ map[gpu.Arg]bool
	_ map[gpu.Context]bool
	_ map[gpu.Device]bool
	_ map[gpu.PassTime]bool
}

// A program of the first release, which gives the options by position.
func TestAReleasedProgramRuns(t *testing.T) {
	s, err := host.Load("so3", struct {
		Backend string
		Device  int
		Set     []string
	}{"cpu", 0, []string{"domain.size=[2, 2]"}})
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"x", "y", "vx", "vy", "density", "SO2", "O2", "SO3"}; !slices.Equal(s.Fields(), want) {
		t.Errorf("the fields are %v, want %v", s.Fields(), want)
	}
	if err := errors.Join(s.Step(1), s.AdvanceTo(1), s.Close()); err != nil || s.Time() != 1 {
		t.Errorf("at t = %g: %v", s.Time(), err)
	}
}

func TestReleasedCasesStay(t *testing.T) {
	for name := range strings.FieldsSeq("brusselator channel chemotaxis cylinder dirichlet droplet gray-scott michaelis-menten network neumann so3 turing-3d turing-flow turing-molecules turing-thermal turing") {
		if !slices.Contains(cases.Names(), name) {
			t.Errorf("the case %s is gone", name)
		}
	}
}
