package main

import (
	"context"
	"strings"

	"sdpd/host"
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
	c := host.Case{Path: k.Case, Options: k.options(append(k.Set, k.overrides()...))}
	return k.blame(viewer.Show(interruptible(ctx), c, func(message string) { tell("%s\n", message) }))
}
