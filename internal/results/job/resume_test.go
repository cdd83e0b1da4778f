package job

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"sdpd/internal/base/gltrace"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
	"sdpd/internal/results/output"
)

var onCPU = sim.Target{Backend: sim.CPU}

func resume(t *testing.T, target sim.Target, out string, overrides ...string) (output.Summary, error) {
	t.Helper()
	c := enginetest.Case(t, enginetest.Box, append([]string{
		"domain.size=[1.6, 1.6]", `species={"β"={diffusivity=0.1, initial='random()'}}`, "time.end=0.4", "output={every=0.1, series_every=0.05, formats=['csv', 'lammps']}",
	}, overrides...)...)
	return Run(context.Background(), Options{Case: c, Target: target, Out: out, Resume: true})
}

func mustResume(t *testing.T, target sim.Target, out string, overrides ...string) {
	t.Helper()
	_, err := resume(t, target, out, overrides...)
	enginetest.Check(t, err)
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	enginetest.Check(t, err)
	return string(data)
}

func sameOutput(t *testing.T, want, got string) {
	t.Helper()
	for _, name := range []string{"series.csv", "frames.csv", "frames/000004.csv", "trajectory.lammpstrj"} {
		if read(t, want, name) != read(t, got, name) {
			t.Errorf("%s differs:\n%.600s", name, read(t, got, name))
		}
	}
}

// resaved copies a folder, and changes some of its files.
func resaved(t *testing.T, dir string, change func(string) string, names ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "run")
	enginetest.Check(t, os.CopyFS(out, os.DirFS(dir)))
	for _, name := range names {
		enginetest.Check(t, os.WriteFile(filepath.Join(out, name), []byte(change(read(t, out, name))), 0o666))
	}
	return out
}

func contents(t *testing.T, dir string) []any {
	t.Helper()
	m, _, err := onCPU.Prepare(enginetest.Case(t, read(t, dir, output.CaseFile)))
	enginetest.Check(t, err)
	series, err := output.ReadSeries(dir)
	enginetest.Check(t, err)
	entries, err := output.StoredFrames(dir)
	enginetest.Check(t, err)
	frame, err := output.ReadFrame(dir, m, entries[1])
	enginetest.Check(t, err)
	return []any{series, entries, frame}
}

func TestTablesThatWereSavedAgainOpenAndResume(t *testing.T) {
	whole, stopped, killed := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "run")
	mustResume(t, onCPU, whole)
	mustResume(t, onCPU, stopped, "time.end=0.2")
	enginetest.Check(t, os.CopyFS(killed, os.DirFS(stopped)))
	mustResume(t, onCPU, killed, "time.end=0.3")
	enginetest.Check(t, os.WriteFile(filepath.Join(killed, output.CheckpointFile), []byte(read(t, stopped, output.CheckpointFile)), 0o666))
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, change := range map[string]func(string) string{
		"CRLF": replace("\n", "\r\n"), "CR": replace("\n", "\r"), "semicolons": replace(",", ";"), "decimal commas": replace(",", ";", ".", ","),
		"blanks and empty cells": replace(",", ", ", "\n", ",,\n\n"),
		"BOM":                    func(text string) string { return "\ufeff" + text },
		"no last line end":       strings.TrimSpace,
		"a hint for Excel":       func(text string) string { return "sep=;\n" + replace(",", ";")(text) },
		"quotes":                 func(text string) string { return regexp.MustCompile(`[^,\n]+`).ReplaceAllString(text, `"$0"`) },
		"UTF-16 with tabs": func(text string) string {
			text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(",", "\t", "\n", "\r\n")(text))
			return text
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, dir := range []string{stopped, killed} {
				out := resaved(t, dir, change, "series.csv", "frames.csv", "frames/000001.csv")
				if !reflect.DeepEqual(contents(t, out), contents(t, dir)) {
					t.Error("it opens with other values")
				}
				mustResume(t, onCPU, out)
				sameOutput(t, whole, out)
			}
		})
	}
	t.Run("fewer digits", func(t *testing.T) {
		out := resaved(t, killed, func(text string) string { return regexp.MustCompile(`(\.\d{6})\d+`).ReplaceAllString(text, "$1") }, "series.csv")
		mustResume(t, onCPU, out)
		got, err := output.ReadSeries(out)
		if enginetest.Check(t, err); !slices.Equal(got.Column("time"), []float64{0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4}) {
			t.Errorf("the times are %v", got.Column("time"))
		}
	})
	t.Run("what a crash leaves", func(t *testing.T) {
		out := resaved(t, stopped, func(text string) string { return text + "\x00\x00\x00" }, "series.csv", "frames.csv", "trajectory.lammpstrj")
		mustResume(t, onCPU, out)
		sameOutput(t, whole, out)
	})
}

func TestChangedFilesAreRefusedAndKept(t *testing.T) {
	stopped := t.TempDir()
	mustResume(t, onCPU, stopped, "time.end=0.2")
	lines := func(change func([]string) []string) func(string) string {
		return func(text string) string { return strings.Join(change(slices.Collect(strings.Lines(text))), "") }
	}
	dropLast := lines(func(all []string) []string { return all[:len(all)-1] })
	for _, c := range []struct {
		file, want string
		change     func(string) string
	}{
		{"series.csv", "cut short", dropLast},
		{"frames.csv", "cut short", dropLast},
		{"trajectory.lammpstrj", "cut short", dropLast},
		{"series.csv", "may have lost digits", func(text string) string { return text[:len(text)-4] }},
		{"series.csv", "must be sorted by step", lines(func(all []string) []string { return append(all[:1:1], all[2], all[1]) })},
		{"series.csv", "does not name the run's columns", strings.NewReplacer("β", "?").Replace},
		{"series.csv", "thousands separators", strings.NewReplacer("0.1,", "0,1;", ",", ";").Replace},
		{"trajectory.lammpstrj", "line ends", strings.NewReplacer("\n", "\r\n").Replace},
	} {
		out := resaved(t, stopped, c.change, c.file)
		if _, err := resume(t, onCPU, out); !input.IsBad(err) || !strings.Contains(err.Error(), c.file) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.file, err, c.want)
		}
		if read(t, out, c.file) != c.change(read(t, stopped, c.file)) {
			t.Errorf("%s was written", c.file)
		}
	}
}

func TestALostContextLeavesTheLastCheckpointGood(t *testing.T) {
	target, always := enginetest.GPU(t), "output.checkpoint_seconds=1e-9"
	for _, c := range []struct {
		fluid string
		at    gltrace.Call
	}{
		{"kT=0", gltrace.Call{Kind: gltrace.Dispatch, Name: "diffuse_lattice"}},
		{"kT=0", gltrace.Call{Kind: gltrace.Copy, Name: "residuals"}},
		{"kT=0.01", gltrace.Call{Kind: gltrace.Copy, Name: "chunk"}},
	} {
		whole, stopped, fluid := t.TempDir(), t.TempDir(), "fluid."+c.fluid
		mustResume(t, target, whole, fluid)
		mustResume(t, target, stopped, fluid, "time.end=0.2")
		for calls := 1; calls <= 3; calls += 2 {
			t.Run(c.at.Name+strconv.Itoa(calls), func(t *testing.T) {
				out, left := resaved(t, stopped, nil), calls
				trace := gltrace.Start(func(call gltrace.Call) bool {
					if call == c.at {
						left--
					}
					return left == 0
				})
				summary, err := resume(t, target, out, fluid, always)
				if trace.Stop(); err == nil || !strings.Contains(err.Error(), "context was lost") || summary.Status != output.Failed {
					t.Fatalf("got %v, and the status %s", err, summary.Status)
				}
				_, err = checkpoint.Load(filepath.Join(out, output.CheckpointFile))
				if _, again := resume(t, target, out, fluid); errors.Join(err, again) != nil {
					t.Fatal(err, again)
				}
				sameOutput(t, whole, out)
			})
		}
	}
}
