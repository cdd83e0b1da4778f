package main

import (
	"regexp"

	"sdpd/host"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
)

type caseFlags struct {
	Case string   `arg:"" predictor:"case" help:"A TOML file, or the name of a built-in case."`
	Set  []string `sep:"none" placeholder:"KEY=VALUE" help:"Override a key of the case, such as fluid.kT=0.025. Repeatable."`
}

func (f caseFlags) load() (*casefile.Case, error) { return casefile.Load(f.Case, f.Set) }

type backendFlag struct {
	Backend string `default:"auto" predictor:"backend" help:"The engine: auto, gpu or cpu. auto takes the GPU engine wherever there is OpenGL."`
}

type engineFlags struct {
	backendFlag
	Device int `placeholder:"N" help:"The GPU, as sdpd devices numbers them."`
}

func (f engineFlags) target() (sim.Target, error) { return sim.Choose(f.Backend, f.Device) }

func (f engineFlags) options(set []string) host.Options {
	return host.Options{Backend: f.Backend, Device: f.Device, Set: set}
}

type folderFlags struct {
	Resume    bool `help:"Continue from the checkpoint, or start if there is none. Raise time.end to extend a finished run."`
	Overwrite bool `help:"Replace what an earlier run wrote."`
	Quiet     bool `short:"q" help:"Print only warnings and errors."`
}

type formatFlag struct {
	Format []string `default:"png" enum:"png,svg,pdf" placeholder:"NAME" help:"Of pictures, sheets and plots: any of png, svg and pdf (default: png)."`
}

// blameFlag names the flag in a fault of its value, which reached the case as an override of a key.
func blameFlag(err error, key, flag string) error {
	place := regexp.MustCompile(`--set: ` + regexp.QuoteMeta(key) + `(\[\d+\]|=[^:]*)?:`)
	if err == nil || !place.MatchString(err.Error()) {
		return err
	}
	return reworded{err, place.ReplaceAllLiteralString(err.Error(), flag+":")}
}

type reworded struct {
	cause error
	text  string
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }
