package main

import (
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

func tellWarning(text string) { tell("warning: %s\n", text) }

func tellWarnings(texts []string) {
	for _, text := range texts {
		tellWarning(text)
	}
}

func warn(c *casefile.Case) { tellWarnings(c.Warnings) }
