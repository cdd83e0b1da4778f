package main

import (
	"context"

	"sdpd/host"
	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
)

type compareCommand struct {
	caseFlags
	Steps  int `default:"20" placeholder:"N" help:"The number of steps (default: 20)."`
	Device int `placeholder:"N" help:"The GPU, as sdpd devices numbers them."`
}

func (*compareCommand) Help() string {
	return "The status is 1 if a field differs in any particle by more than 0.001 of its scale: its largest value or, for positions, the spacing. " +
		"A fluctuating fluid is chaotic, so the engines part after some hundreds of steps."
}

func (k *compareCommand) Run(ctx context.Context) error {
	if k.Steps < 1 {
		return input.Errorf("--steps must be at least 1")
	}
	c := host.Case{Path: k.Case, Options: host.Options{Backend: sim.GPU, Device: k.Device, Set: k.Set}}
	if engine, err := c.Engine(); err == nil { // or else Compare reports it, after any fault of the case
		tell("Comparing %d steps of the CPU engine with %s\n", k.Steps, engine)
	}
	result, err := c.Compare(ctx, k.Steps)
	tellWarnings(result.Warnings)
	if len(result.Differences) > 0 {
		show("%-12s %11s %11s %11s\n", "field", "difference", "scale", "error")
	}
	for _, d := range result.Differences {
		show("%-12s %11.3e %11.3e %11.3e  %s%s\n", d.Field, d.Largest, d.Scale, d.Error, when(d.Agrees, "ok")+when(!d.Agrees, "DIFFERS"),
			when(d.OfMeans, " (whole molecules: the means, within five standard errors)"))
	}
	return err
}
