//go:build ranks

package main

import (
	"slices"
	"testing"

	"sdpd/internal/engine/enginetest"
	"sdpd/internal/results/output"
)

func TestRanksBindAlike(t *testing.T) {
	coated := []string{
		"boundary={x_min.type='wall', x_max.type='wall'}", "solids=[{name='post', distance='min(hypot(x - 2.4, y - 0.3), hypot(x - 2.4, y - 5.1)) - 0.8'}]",
		"species.site={on=['x_min', 'post'], initial='1 + random()'}", "species.bound={on=['x_min', 'post']}",
		"reactions=[{equation='A + site <-> bound', k=1e4, k_reverse=1e3}]", "measure={free.integral='A', held.integral='bound'}",
		"output.formats=[csv, png]", "render.fields=[bound]",
	}
	for name, overrides := range map[string][]string{
		"noise":   {"fluid={kT=0.1, velocity=[0, 4]}", "time.step=0.002"},
		"at rest": {"fluid={}"},
	} {
		t.Run(name, func(t *testing.T) {
			args := slices.Concat([]string{"run", "testdata/everything.toml"}, settings(coated...), settings(overrides...))
			whole, parts := t.TempDir(), t.TempDir()
			mustRun(t, onRanks(t, "1", append(args, "--out", whole, "--set", "time.end=0.2")...)...)
			mustRun(t, onRanks(t, "3", append(args, "--out", parts, "--set", "time.end=0.1")...)...)
			mustRun(t, onRanks(t, "2", append(args, "--out", parts, "--set", "time.end=0.2", "--resume")...)...)
			agree(t, whole, parts)
			series, err := output.ReadSeries(parts)
			enginetest.Check(t, err)
			free, held := series.Column("free"), series.Column("held")
			enginetest.Near(t, "the total", (free[len(free)-1]+held[len(held)-1])/free[0], 1, 1e-6)
		})
	}
}
