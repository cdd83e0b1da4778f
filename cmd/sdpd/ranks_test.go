//go:build ranks

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/output"
)

// onRanks needs SDPD_MPI, which `make test-mpi` sets.
func onRanks(t *testing.T, ranks string, args ...string) []string {
	t.Helper()
	enginetest.GPU(t)
	t.Setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
	t.Setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
	t.Setenv("LP_NUM_THREADS", "0")
	return slices.Concat([]string{"mpirun", "--timeout", "300", "--oversubscribe", "--mca", "btl", "self,vader", "-np", ranks, os.Getenv("SDPD_MPI")}, args)
}

func lastFrame(t *testing.T, dir string) (*model.Model, *particle.Frame) {
	t.Helper()
	c, err := casefile.Load(filepath.Join(dir, output.CaseFile), nil)
	enginetest.Check(t, err)
	m, _, err := model.New(c, nil)
	enginetest.Check(t, err)
	entries, err := output.StoredFrames(dir)
	enginetest.Check(t, err)
	f, err := output.ReadFrame(dir, m, entries[len(entries)-1])
	enginetest.Check(t, err)
	return m, f
}

func agree(t *testing.T, want, got string) {
	t.Helper()
	m, a := lastFrame(t, want)
	_, b := lastFrame(t, got)
	for _, d := range sim.Differences(m, a, b) {
		t.Logf("%s %.1e", d.Field, d.Relative())
		enginetest.Near(t, "the difference in "+d.Field, d.Relative(), 0, 1e-4)
	}
}

func settings(overrides ...string) (args []string) {
	for _, override := range overrides {
		args = append(args, "--set", override)
	}
	return args
}

func TestRanksAgree(t *testing.T) {
	acrossCuts := []string{
		"boundary={x_min={type='wall', value={A=0.5}}, x_max={type='wall'}, y_min={type='inlet', value={A=1}}, y_max={type='outlet'}}",
		"fluid.velocity=[0, 4]", "fluid.acceleration=[0, 20]",
	}
	inflow := []string{"fluid.viscosity=0.3", "fluid.velocity=[0, 0]", "solids=[]"}
	events := []string{
		"reactions.1.k=3", "reactions.1.k_reverse=1", "species.age={initial='y/50', source=1}", "species.marks={}",
		"events=[{when='age > 0.1', set.marks='marks + 1'}, {at=0.05, set.A='A + (y < 2)'}]",
	}
	large := []string{"domain.size=[40, 70]", "time.end=0.004", "solids.1.distance=hypot(x - 20, y - 35) - 12", "reactions.1.k=3", "reactions.1.k_reverse=1"}
	for name, overrides := range map[string][]string{
		"walls at the ends":              nil,
		"inlet across the cuts":          acrossCuts,
		"molecules":                      slices.Concat(acrossCuts, []string{"chemistry.molecules=20", "reactions.1.k=3", "reactions.1.k_reverse=1"}),
		"shifted":                        {"fluid.kT=0", "fluid.viscosity=0.3", "fluid.sound_speed=auto", "time.step=auto"},
		"inflow across the cuts":         slices.Concat(acrossCuts[:1], inflow, []string{"boundary.y_min.velocity=[0, '3 + x/3']"}),
		"shifted inflow across the cuts": slices.Concat(acrossCuts[:1], inflow, []string{"boundary.y_min.velocity=[0, '3 + x/3']", "fluid.kT=0"}),
		"shifted inflow along the cuts":  slices.Concat(inflow, []string{"boundary.x_min.velocity=['3 + y/3', 0]", "fluid.kT=0"}),
		"shifted across the cuts":        slices.Concat(acrossCuts, []string{"fluid.kT=0", "fluid.viscosity=0.3"}),
		"shifted in 3D":                  {"domain.size=[1.6, 1.6, 4.8]", "boundary={}", "solids=[]", "fluid={velocity=['sin(pi*z/2.4)', 0, '4 + sin(pi*x/0.8)']}", "reactions.1.k=3", "reactions.1.k_reverse=1"},
		"a viscosity of the species":     {"fluid.kT=0", "fluid.viscosity=0.1 + A^2 + 0.1*y*t", "time.step=auto"},
		"the same with noise":            slices.Concat(acrossCuts, []string{"fluid.viscosity=0.1 + A^2"}),
		"at rest":                        {"fluid={}", "boundary={}"},
		"at rest, with legs taken again": {"fluid={}", "boundary={}", "time.step=auto", "species.A.source=50*(t > 0.15)*(abs(y - 1.7) < 0.1)", "reactions.1.k=3", "reactions.1.k_reverse=1"},
		"at rest, in several chunks":     slices.Concat(large, []string{"fluid={}", "boundary={}"}),
		"events":                         slices.Concat(acrossCuts, events),
		"events at rest":                 append([]string{"fluid={}", "boundary={}", "time.step=auto"}, events...),
		"in several chunks":              large,
		"3D":                             {"domain.size=[1.6, 1.6, 4.8]", "boundary={}", "solids=[]", "fluid={kT=0.1, velocity=[0, 0, 4], osmotic=true}"},
	} {
		t.Run(name, func(t *testing.T) {
			args := slices.Concat([]string{"run", "testdata/everything.toml"}, settings("time.step=0.002", "time.end=0.2", "output.formats=[csv, png]"), settings(overrides...))
			dirs := []string{t.TempDir(), t.TempDir(), t.TempDir()}
			for i, ranks := range []string{"1", "2", "3"} {
				mustRun(t, onRanks(t, ranks, append(args, "--out", dirs[i])...)...)
			}
			agree(t, dirs[0], dirs[1])
			agree(t, dirs[0], dirs[2])
		})
	}
}

func TestRanksResumeOnAnotherNumber(t *testing.T) {
	whole, parts := t.TempDir(), t.TempDir()
	mustRun(t, onRanks(t, "1", "run", "testdata/everything.toml", "--out", whole, "--set", "time.end=0.2")...)
	mustRun(t, onRanks(t, "3", "run", "testdata/everything.toml", "--out", parts, "--set", "time.end=0.1")...)
	mustRun(t, onRanks(t, "2", "run", "testdata/everything.toml", "--out", parts, "--set", "time.end=0.2", "--resume")...)
	agree(t, whole, parts)
}

func TestRanksMeasureAlike(t *testing.T) {
	acrossCuts := "boundary={x_min={type='wall', value={A=0.5}}, x_max={type='wall'}, y_min={type='inlet', value={A=1}}, y_max={type='outlet'}}"
	mild := []string{"reactions.1.k=3", "reactions.1.k_reverse=1"}
	for name, overrides := range map[string][]string{
		"noise":     nil,
		"shifted":   {"fluid={velocity=[0, 4], acceleration=[3, 20], viscosity=0.3}", acrossCuts, "measure.f.torque=x_max"},
		"molecules": append(mild, "chemistry.molecules=20"),
		"at rest":   append(mild, "fluid={}", "boundary.y_max={type='wall'}", "time.step=auto"),
	} {
		t.Run(name, func(t *testing.T) {
			var tables [2][]*output.Table
			for i, ranks := range []string{"1", "3"} {
				dir := t.TempDir()
				mustRun(t, onRanks(t, ranks, slices.Concat([]string{"run", "testdata/everything.toml", "--out", dir},
					settings("solids.1.name=post", measures, "time.step=0.002", "time.end=0.2", "output.formats=[grid]"), settings(overrides...))...)...)
				series, errSeries := output.ReadSeries(dir)
				profile, errProfile := output.ReadProfile(dir, "d")
				enginetest.Check(t, errors.Join(errSeries, errProfile))
				tables[i] = []*output.Table{series, profile}
			}
			for k, want := range tables[0] {
				for n, column := range want.Columns {
					if got := tables[1][k].Columns[n]; !floats.EqualApprox(got, column, 1e-4) {
						t.Errorf("%s is %v, want %v", want.Names[n], got, column)
					}
				}
			}
		})
	}
}

func TestRanksConserve(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, onRanks(t, "2", slices.Concat([]string{"run", "droplet", "--out", dir}, settings("domain.size=[3.2, 4.8]", "domain.origin=[-1, -1]",
		"fluid.velocity=[0, 3]", "time.end=8", "output.formats=[csv]"))...)...)
	series, err := output.ReadSeries(dir)
	enginetest.Check(t, err)
	for _, name := range []string{"momentum_y", "mean_C"} {
		values := series.Column(name)
		enginetest.Near(t, "the range of "+name, slices.Max(values)/slices.Min(values), 1, 1e-5)
	}
	if _, f := lastFrame(t, dir); slices.Contains(f.Density, 0) {
		t.Error("an id is lost")
	}
}

func TestRanksEndTogetherWithOneMessage(t *testing.T) {
	for want, c := range map[string]struct {
		status    int
		overrides []string
	}{
		"more than the box can take": {2, []string{"domain.size=[10, 2]"}},
		"did you mean kT":            {2, []string{"fluid.kt=1"}},
		"species SO3 blew up":        {1, []string{"species.SO3.source=9*(y > 8)*SO3^4", "fluid.kT=0.1"}},
	} {
		command := onRanks(t, "2", slices.Concat([]string{"run", "so3", "--out", t.TempDir()}, settings(c.overrides...))...)
		out, err := exec.Command(command[0], command[1:]...).CombinedOutput()
		if statusOf(err) != c.status || strings.Count(string(out), want) != 1 {
			t.Errorf("got %v, want %s:\n%s", err, want, out)
		}
	}
}

func TestRanksShareASweep(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, onRanks(t, "2", "sweep", "so3", "--vary", "reactions.1.k=1,2,3", "--set", "domain.size=[2, 2]", "--out", dir)...)
	if table, err := os.ReadFile(filepath.Join(dir, "summary.csv")); err != nil || strings.Count(string(table), ",done,") != 3 {
		t.Errorf("got %v: %s", err, table)
	}
}
