package main

import (
	"context"
	"strings"

	"sdpd/internal/engine/sim"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/tools/viewer"
)

type viewCommand struct {
	caseFlags
	engineFlags
	renderFlags `group:"The [render] table"`
}

func (*viewCommand) Help() string {
	return "It runs on past time.end, and writes nothing but screenshots.\n\n  " + strings.Join(viewer.Keys, "\n  ")
}

func (k *viewCommand) Run(ctx context.Context) error {
	c, err := casefile.Load(k.Case, append(k.Set, k.overrides()...))
	if err != nil {
		return err
	}
	target, err := k.target()
	if err != nil {
		return err
	}
	m, state, err := target.Prepare(c)
	if err != nil {
		return err
	}
	warn(c)
	return viewer.Show(interruptible(ctx), func() (*sim.Simulation, error) {
		tell("Running %s on %s\n", c.Name, target)
		return target.Start(m, state, model.Clock{})
	}, func(message string) { tell("%s\n", message) })
}
