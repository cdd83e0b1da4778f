package main

import (
	"sdpd/internal/engine/cluster"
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

// onAllRanks has rank 0 lead, while any other ranks of an MPI job serve their
// slabs of the case that load gives, once for each simulation that it starts.
func (f engineFlags) onAllRanks(load func() (*casefile.Case, error), lead func(sim.Target) error) error {
	world, err := cluster.Join()
	if err != nil {
		return err
	}
	defer world.Close()
	target, err := sim.ChooseForRank(world, f.Backend, f.Device)
	if err == nil {
		target, err = target.Shared(world)
	}
	switch {
	case world.Rank() > 0 && err != nil:
		return nil // rank 0 has the same error, and reports it
	case err != nil:
		return err
	case world.Rank() > 0:
		return target.Serve(load)
	}
	defer target.Dismiss()
	return lead(target)
}

type folderFlags struct {
	Resume    bool `help:"Continue from the checkpoint, or start if there is none. Raise time.end to extend a finished run."`
	Overwrite bool `help:"Replace what an earlier run wrote."`
	Quiet     bool `short:"q" help:"Print only warnings and errors."`
}

func warn(c *casefile.Case) {
	for _, warning := range c.Warnings {
		tell("warning: %s\n", warning)
	}
}
