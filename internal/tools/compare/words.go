package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Conclusion is the verdict in a sentence.
func (c *Comparison) Conclusion() string {
	if failures := c.Failures(); failures != nil {
		return "the runs differ in " + strings.Join(failures, ", ")
	}
	switch first := slices.IndexFunc(c.observations, func(o observation) bool { return o.time > 0 }); {
	case c.Parted != nil && *c.Parted <= c.observations[first].time:
		return "the runs agree in their statistics, within the uncertainty"
	case c.Parted != nil:
		return "the runs agree: field by field until they part, and then in their statistics, within the uncertainty"
	}
	worst := slices.MaxFunc(slices.Concat(c.counted...), func(a, b FieldRow) int { return cmp.Compare(a.Error, b.Error) })
	how := ""
	if worst.Error > c.tolerance(false) {
		how = " as far as the coarser can resolve"
	}
	return fmt.Sprintf("the runs agree%s, up to t = %.6g: the largest error is %.2g of the scale, in %s", how, c.End(), worst.Error, worst.Field)
}

// Notes tell how to read the verdict.
func (c *Comparison) Notes() (notes []string) {
	if keys := c.changed; len(keys) > 0 {
		const most = 12
		if len(keys) > most {
			keys = append(keys[:most:most], "more")
		}
		notes = append(notes, "The cases differ in "+strings.Join(keys, ", ")+".")
	}
	for i, run := range c.Runs {
		other := c.Runs[1-i].model.AllSpeciesNames()
		if own := slices.DeleteFunc(run.model.AllSpeciesNames(), func(name string) bool { return slices.Contains(other, name) }); len(own) > 0 {
			notes = append(notes, fmt.Sprintf("Not compared, since only %s has it: %s.", run.Label, strings.Join(own, ", ")))
		}
		if end := slices.Max(run.record.Series.Column("time")); end > 1.001*c.End() {
			notes = append(notes, fmt.Sprintf("%s goes on to t = %.6g, and the last common frame is at %.6g.", run.Label, end, c.End()))
		}
	}
	if !c.sameLattice() {
		notes = append(notes, fmt.Sprintf("The fields are compared on the sites of %s, %.6g apart.", c.Runs[c.coarse].Label, c.grid().Domain.Spacing))
	}
	if !c.sameResolution && c.Tolerance == 0 {
		notes = append(notes, "The limits include what the coarser run cannot resolve. To ask for an accuracy, give --tolerance.")
	}
	return append(notes, c.partingNotes()...)
}

func (c *Comparison) partingNotes() (notes []string) {
	if c.Parted == nil {
		if c.Failures() != nil && c.sameEquations() && c.Tolerance == 0 {
			return []string{"If the case is chaotic and its frames are too far apart to show the error's growth, compare it with --statistics-from."}
		}
		return nil
	}
	notes = []string{fmt.Sprintf("The trajectories have parted by t = %.6g: %s. From there on only statistics count, averaged over %d of the frames.", *c.Parted, c.Cause, c.Samples)}
	if !c.sameLattice() && (c.either(isThermal) || c.either(hasMolecules)) {
		notes = append(notes, "Of a field whose noise depends on the particles' size, only the mean is compared.")
	}
	return notes
}
