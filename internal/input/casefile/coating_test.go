package casefile

import (
	"slices"
	"strings"
	"testing"
)

const coated = `
domain = { size = [4, 4], spacing = 0.2 }
species = { site = { on = [" Y_min", "a, b"], initial = 3 }, A = { diffusivity = 1 }, B = {}, bound = { on = "a, b" } }
reactions = [{ equation = "A + site <-> bound", k = 1, k_reverse = 2 }, { equation = "A -> B", k = 1 }, { equation = "A -> B", k = "site" }]
boundary = { x_min.type = "inlet", x_max.type = "outlet", y_min.type = "wall", y_max.type = "wall" }
solids = [{ name = "a, b", distance = "hypot(x - 2, y - 2) - 1" }]
time.end = 1
`

func TestReactionsThatNameASurfaceSpeciesHappenThere(t *testing.T) {
	const wall, solid = 1 << 2, 1 << 6
	c := read(t, coated)
	if len(c.Reactions) != 1 || len(c.SurfaceReactions) != 2 || c.SurfaceReactions[0].On != solid || c.SurfaceReactions[1].On != wall|solid {
		t.Errorf("got %v and %v", c.Reactions, c.SurfaceReactions)
	}
	if !slices.Equal(c.AllSpeciesNames(), []string{"A", "B", "site", "bound"}) || !slices.Contains(c.SeriesColumns(), "max_bound") {
		t.Errorf("the columns are %v", c.SeriesColumns())
	}
	if keys := read(t, c.Text()).ChangedFrom(c.Physics); keys != nil {
		t.Errorf("writing it back changes %v", keys)
	}
	if keys := read(t, coated, "species.bound.on=y_min").ChangedFrom(c.Physics); !slices.Equal(keys, []string{"species.bound.on"}) {
		t.Errorf("moving a species changes %v", keys)
	}
}

func TestSurfaceSpeciesAreRefusedByName(t *testing.T) {
	for override, want := range map[string]string{
		"species.site.on=y_mn":               `no wall or named solid "y_mn"; did you mean`,
		"species.site.on=[]":                 "must name a wall or a solid",
		"species.site.on={}":                 "species.site.on",
		"species.site.on=x_min":              "x_min is an inlet",
		"species.site.on=z_max":              "no [boundary.z_max]",
		"species.site.on=y_max":              "share no surface",
		"species.site.diffusivity=1":         "does not diffuse along the surface",
		"species.site.initial=A":             "cannot depend on A",
		"species.area.on=y_min":              "taken by an output column",
		"parameters.site=1":                  "is a species too",
		"species.A.source=-site":             "site lives on a surface",
		"species.A.diffusivity=0":            "could never reach the surface",
		"boundary.y_min.value.A=1":           "cannot be fixed on a surface",
		"boundary.y_min.flux.A=1":            "write the flux as a reaction",
		"boundary.y_min.value.site=1":        "is for the fluid's species",
		"chemistry.molecules=10":             "whole molecules do not go with surface species",
		"measure.m={mean='bound*A'}":         "cannot read the fluid's A too",
		"measure.m={max='site', where='vx'}": "cannot read the fluid's vx too",
	} {
		if _, err := Parse("a.toml", []byte(coated), []string{override}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", override, err)
		}
	}
}
