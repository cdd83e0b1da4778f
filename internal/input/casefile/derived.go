package casefile

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
)

// derived reads a key whose default follows from others, in a way that rule tells. Such a
// default is written back as a comment, so that it still follows in an edited copy.
func (t *table) derived(name, rule string, fallback float64, read func(string, float64) float64) float64 {
	given := t.has(name)
	value := read(name, fallback)
	if !given {
		t.get(name, nil).rule = rule
	}
	return value
}

// A frozenDefault is one that version 1 wrote into a folder's case.toml as a plain number.
type frozenDefault struct {
	table, key, follows string
	factor              float64
}

// frozenDefaults looks at a document before its overrides.
func frozenDefaults(path string, document *node) (frozen []frozenDefault) {
	if filepath.Base(path) != "case.toml" {
		return nil
	}
	number := func(table, key string) float64 {
		if t := document.child(table); t != nil && t.child(key) != nil {
			value, _ := strconv.ParseFloat(t.child(key).text, 64)
			return value
		}
		return 0
	}
	for _, d := range []frozenDefault{
		{"domain", "cutoff", "spacing", 4}, {"fluid", "bulk_viscosity", "viscosity", 2}, {"fluid", "bulk_viscosity", "viscosity", 5.0 / 3},
	} {
		if math.Abs(number(d.table, d.key)/number(d.table, d.follows)/d.factor-1) < 1e-9 {
			frozen = append(frozen, d)
		}
	}
	return frozen
}

// warnOfFrozen speaks where an override has left such a number behind.
func (r *reader) warnOfFrozen(frozen []frozenDefault) {
	values := map[string][2]float64{"cutoff": {r.Domain.Cutoff, r.Domain.Spacing}, "bulk_viscosity": {r.Fluid.BulkViscosity, r.Fluid.Viscosity}}
	for _, d := range frozen {
		key, value, followed := d.table+"."+d.key, values[d.key][0], d.factor*values[d.key][1]
		if n := r.places[key]; n != nil && !n.override && math.Abs(value/followed-1) > 1e-9 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s stays at %g, as %s has it, and does not follow the new %s; set it to %.10g, or delete its line",
				key, value, r.file, d.follows, followed))
		}
	}
}
