package casefile

import (
	"slices"
	"strings"

	"sdpd/internal/input/formula"
)

// Units is the [units] table, by its keys. They label figures, and convert nothing.
type Units map[string]string

func (r *reader) readUnits(t *table) {
	names := slices.Concat([]string{"length", "time", "concentration", "density", "pressure", "temperature"}, r.AllSpeciesNames())
	for _, m := range r.Measures {
		names = append(names, m.Name)
	}
	r.Render.Units = Units{}
	for _, name := range names {
		if t.has(name) {
			r.Render.Units[name] = strings.TrimSpace(t.label(name, ""))
		}
	}
	r.Render.Units.perArea(r.SurfaceSpeciesNames())
	r.inheritUnits()
}

// inheritUnits gives a measure of one field, unless it has a unit, that of the field.
func (r *reader) inheritUnits() {
	u, fields := r.Render.Units, slices.Concat(variableNames[:formula.FirstSpecies], r.SpeciesNames(), FluidVariables)
	for _, m := range r.Measures {
		if _, given := u[m.Name]; !given && m.Kind != Integral && m.Formula != nil && m.Formula.Op == formula.OpVariable && m.Formula.Slot < len(fields) {
			if unit := u.Of(fields[m.Formula.Slot], r.SpeciesNames()); unit != "" {
				u[m.Name] = unit
			}
		}
	}
}

// perArea gives the surface species that have no unit that of a concentration times a length, or an empty one.
func (u Units) perArea(species []string) {
	for _, name := range species {
		if _, given := u[name]; !given {
			if u[name] = ""; u["concentration"] != "" && u["length"] != "" {
				u[name] = grouped(u["concentration"]) + "·" + u["length"]
			}
		}
	}
}

// Squared is the square of a unit, which may be empty.
func Squared(unit string) string {
	if unit == "" {
		return ""
	}
	return grouped(unit) + "²"
}

func grouped(unit string) string {
	if strings.ContainsAny(unit, " /·*^²³¹") {
		return "(" + unit + ")"
	}
	return unit
}

// Of gives the unit of a field, a coordinate or a column of the series, or nothing if it is not known.
func (u Units) Of(name string, species []string) string {
	prefix, rest, _ := strings.Cut(name, "_")
	length, time := u["length"], u["time"]
	switch {
	case slices.Contains(species, name):
		if unit, given := u[name]; given {
			return unit
		}
		return u["concentration"]
	case u[name] != "":
		return u[name]
	case slices.Contains([]string{"mean", "min", "max"}, prefix) && slices.Contains(species, rest):
		return u.Of(rest, species)
	case prefix == "variance" && slices.Contains(species, rest):
		return Squared(u.Of(rest, species))
	case slices.Contains(variableNames[:3], name), prefix == "wavelength" && slices.Contains(species, rest):
		return length
	case name == "msd":
		return Squared(length)
	case slices.Contains([]string{"vx", "vy", "vz", "speed"}, name) && length != "" && time != "":
		return length + "/" + grouped(time)
	case (name == "vorticity" || slices.Contains(Vorticities, name)) && time != "":
		return "1/" + grouped(time)
	case name == "density_mean":
		return u["density"]
	}
	if n := len(name) - 2; n > 0 && slices.Contains([]string{"_x", "_y", "_z"}, name[n:]) {
		return u[name[:n]] // a component of a measure
	}
	return ""
}
