//go:build cgo && !darwin && !headless

package viewer

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sdpd/host"
	"sdpd/internal/input/casefile"
)

// stroke paints along the mouse's way. In a 3D view it turns the view.
func (st *stage) stroke(fromX, fromY, toX, toY float64) {
	const brushPixels = 12
	if st.view.View != casefile.SliceView {
		st.drag(toX-fromX, toY-fromY)
		return
	}
	from, to, rim := st.locate(fromX, fromY), st.locate(toX, toY), st.locate(toX+brushPixels, toY)
	st.brush = max(floats.Distance(to[:], rim[:], 2), 1.5*st.settings.Domain.Spacing)
	dabs := math.Ceil(math.Hypot(toX-fromX, toY-fromY)/brushPixels*2) + 1
	for n := 1.0; n <= dabs; n++ {
		var dab [3]float64
		for a := range dab {
			dab[a] = from[a] + (to[a]-from[a])*n/dabs
		}
		st.strokes = append(st.strokes, dab)
	}
}

// applyStrokes paints the species on show, or else the first. A refusal does not stop the run.
func (st *stage) applyStrokes() {
	species, strokes := st.settings.SpeciesNames(), st.strokes
	if st.strokes = nil; len(strokes) == 0 || len(species) == 0 || st.err != nil {
		return
	}
	if err := st.paint(species[max(0, slices.Index(species, st.view.Fields[0]))], strokes); errors.Is(err, host.ErrBadInput) {
		st.say(err.Error())
	} else {
		st.fail(err)
	}
}

func (st *stage) paint(species string, strokes [][3]float64) error {
	var fields [][]float64
	for _, name := range append([]string{species}, st.simulation.Fields()[:st.settings.Domain.Dim]...) {
		values, err := st.simulation.Field(name)
		if err != nil {
			return err
		}
		fields = append(fields, values)
	}
	values, positions := fields[0], fields[1:]
	value := st.paintValue(species)
	if slices.Min(values) >= 0.9*value {
		value *= 2 // or nothing would show
	}
	if molecules := st.settings.Chemistry.Molecules; molecules > 0 {
		value = math.Ceil(value*molecules-1e-3) / molecules
	}
	for id := range values {
		if slices.ContainsFunc(strokes, func(dab [3]float64) bool { return st.covers(dab, positions, id) }) {
			values[id] = value
		}
	}
	return st.simulation.SetField(species, values)
}

// paintValue is the largest that a species has been or, if it has always been 0, that any has.
func (st *stage) paintValue(species string) float64 {
	series := st.simulation.Series()
	largest := func(names ...string) (most float64) {
		for _, name := range names {
			peaks, _ := series.Column("max_" + name) // every species has one
			most = max(most, slices.Max(append(peaks, 0)))
		}
		return most
	}
	return cmp.Or(largest(species), largest(st.settings.SpeciesNames()...), 1)
}

func (st *stage) covers(dab [3]float64, positions [][]float64, id int) bool {
	squared := 0.0
	for a, along := range positions {
		gap := along[id] - dab[a]
		if st.settings.Faces[a][0] == nil {
			gap = math.Remainder(gap, st.settings.Domain.Size[a])
		}
		squared += gap * gap
	}
	return squared < st.brush*st.brush
}
