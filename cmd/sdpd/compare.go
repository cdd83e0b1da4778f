package main

import (
	"fmt"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input"
)

type compareCommand struct {
	caseFlags
	Steps  int64 `default:"20" placeholder:"N" help:"The number of steps (default: 20)."`
	Device int   `placeholder:"N" help:"The GPU, as sdpd devices numbers them."`
}

func (*compareCommand) Help() string {
	return "The status is 1 if a field differs in any particle by more than 0.001 of its scale: its largest value or, for positions, the spacing. " +
		"A fluctuating fluid is chaotic, so the engines part after some hundreds of steps."
}

func (k *compareCommand) Run() error {
	if k.Steps < 1 {
		return input.Errorf("--steps must be at least 1")
	}
	c, err := k.load()
	if err != nil {
		return err
	}
	target, err := sim.Choose(sim.GPU, k.Device)
	if err != nil {
		return err
	}
	tell("Comparing %d steps of the CPU engine with %s\n", k.Steps, target)
	differences, err := sim.Compare(c, target, k.Steps)
	if err != nil {
		return err
	}
	warn(c)
	show("%-12s %11s %11s %11s\n", "field", "difference", "scale", "error")
	for _, d := range differences {
		verdict := "ok"
		if !(d.Relative() <= sim.Agreement) {
			verdict, err = "DIFFERS", fmt.Errorf("the engines differ by more than %g", sim.Agreement)
		}
		show("%-12s %11.3e %11.3e %11.3e  %s%s\n", d.Field, d.Largest, d.Scale, d.Relative(), verdict,
			when(d.Chance, " (whole molecules: the means, within five standard errors)"))
	}
	return err
}
