package kinetics

import (
	"math"
	"slices"

	"sdpd/internal/input/formula"
	"sdpd/internal/model/particle"
)

// RowSolver integrates a System in a row of particles. Most need only a few explicit
// steps of equal width, which they take together. A particle's result does not depend
// on the others in its row. It serves one goroutine.
type RowSolver struct {
	// Triggers are those of the row's particles, which a system with events needs.
	Triggers []particle.Triggers

	single    *Solver
	c, supply []float64 // of one particle
	before    []float64 // the row's species
	left      []straggler

	first       formula.Row // of a well mixed row
	firstSupply []float64

	sources    *formula.RowEvaluator // nil for the stiff method
	stages     stages
	sides      *formula.RowEvaluator // nil with no events
	sideValues []float64
	excess     [formula.RowLength]float64 // by particle: 0, or an error over its tolerance

	// The stragglers that try the same number of steps, as a row.
	party       []int
	partyRow    formula.Row
	partySupply []float64
}

// A straggler is a particle that needs more steps than it has tried.
type straggler struct {
	particle int
	steps    int // to try next
}

// mostStepsTogether is where steps of a particle's own widths come cheaper.
const mostStepsTogether = 8

// RowSolver makes a solver of the system for rows.
func (s *System) RowSolver() *RowSolver {
	n, length := len(s.Sources), len(s.Sources)*formula.RowLength
	r := &RowSolver{single: s.Solver(), c: vector(n), supply: vector(n), before: vector(length), first: formula.Row{Species: vector(n)}, firstSupply: vector(n)}
	if !s.Stiff {
		r.sources, r.stages, r.partySupply = formula.Compile(s.Sources...).RowEvaluator(), newStages(length), vector(length)
		r.partyRow = formula.Row{Position: make([][3]float64, formula.RowLength), Species: vector(length)}
	}
	if !s.Stiff && s.Events != nil {
		r.sides, r.sideValues = formula.Compile(s.Events.SideFormulas()...).RowEvaluator(), vector(formula.Sides*len(s.Events.Parts)*formula.RowLength)
	}
	return r
}

// Advance is Solver.advanceAlong for the species of a row, from its time. The supply is
// laid out like them. It names the first particle that does not converge.
func (r *RowSolver) Advance(row *formula.Row, span float64, supply []float64, predicts bool) (particle, culprit int, converged bool) {
	n := row.Len()
	if r.single.placed || r.single.watch != nil || !isUniform(row.Species, n) || !isUniform(supply, n) {
		return r.advance(row, span, supply, predicts)
	}
	// Where the fluid is well mixed, one particle stands for all.
	r.first.Position, r.first.Time = row.Position[:1], row.Time
	for s := range r.c {
		r.first.Species[s], r.firstSupply[s] = row.Species[s*n], supply[s*n]
	}
	particle, culprit, converged = r.advance(&r.first, span, r.firstSupply, predicts)
	for s, c := range r.first.Species {
		for k := range n {
			row.Species[s*n+k] = c
		}
	}
	return particle, culprit, converged
}

func (r *RowSolver) advance(row *formula.Row, span float64, supply []float64, predicts bool) (particle, culprit int, converged bool) {
	n := row.Len()
	copy(r.before, row.Species)
	if r.left = r.left[:0]; r.sources != nil && r.isPlain(row.Time, span) {
		r.advanceTogether(row, span, supply, predicts)
	} else {
		for k := range n {
			r.left = append(r.left, straggler{particle: k})
		}
	}
	for _, left := range r.left {
		k := left.particle
		for s := range r.c {
			r.c[s], r.supply[s] = r.before[s*n+k], supply[s*n+k]
		}
		if r.single.watch != nil {
			r.single.Triggers = r.Triggers[k]
		}
		if culprit, converged = r.single.advanceAlong(row.Place(k), row.Time, span, r.c, r.supply, predicts); !converged {
			return k, culprit, false
		}
		if r.single.watch != nil {
			r.Triggers[k] = r.single.Triggers
		}
		for s, c := range r.c {
			row.Species[s*n+k] = c
		}
	}
	return 0, 0, true
}

// isPlain reports whether a span is one stretch, with no instant of the events at its end.
func (r *RowSolver) isPlain(t, span float64) bool {
	stretches := r.single.stretchesOf(t, span)
	return len(stretches) == 1 && stretches[0].AtEnd == stretches[0].During && (span > 0 || r.single.watch == nil)
}

// isUniform reports whether each stretch of n values has only one.
func isUniform(values []float64, n int) bool {
	for part := range slices.Chunk(values, n) {
		if !slices.Equal(part[1:], part[:n-1]) {
			return false
		}
	}
	return true
}

// advanceTogether tries one step, then two for the particles that need them, and so on.
func (r *RowSolver) advanceTogether(row *formula.Row, span float64, supply []float64, predicts bool) {
	for k, excess := range r.takeSteps(*row, span, 1, supply, predicts, func(k int) int { return k }) {
		if excess != 0 {
			r.left = append(r.left, straggler{k, stepsFor(1, excess)})
		}
	}
	for steps := 2; steps <= mostStepsTogether && len(r.left) > 0; steps *= 2 {
		r.party = r.party[:0]
		for k, left := range r.left {
			if left.steps == steps {
				r.party = append(r.party, k)
			}
		}
		if len(r.party) == 0 {
			continue
		}
		party := r.gatherParty(row, supply)
		for k, excess := range r.takeSteps(*party, span, steps, r.partySupply, predicts, func(k int) int { return r.left[r.party[k]].particle }) {
			left := &r.left[r.party[k]]
			for s := range r.c {
				row.Species[s*row.Len()+left.particle] = party.Species[s*party.Len()+k]
			}
			left.steps = stepsFor(steps, excess)
		}
		r.left = slices.DeleteFunc(r.left, func(left straggler) bool { return left.steps == 0 })
	}
}

// stepsFor gives 0 if the steps have met the tolerance. The error is of third order.
func stepsFor(steps int, excess float64) int {
	if excess == 0 {
		return 0
	}
	for steps *= 2; !(excess < 8) && steps <= mostStepsTogether; excess /= 8 {
		steps *= 2
	}
	return steps
}

func (r *RowSolver) gatherParty(row *formula.Row, supply []float64) *formula.Row {
	party, n, count := &r.partyRow, row.Len(), len(r.party)
	party.Position, party.Species, party.Origin, party.Time = party.Position[:count], party.Species[:count*len(r.c)], row.Origin, row.Time
	for k, place := range r.party {
		from := r.left[place].particle
		if r.single.placed {
			party.Position[k] = row.Position[from]
		}
		for s := range r.c {
			party.Species[s*count+k], r.partySupply[s*count+k] = r.before[s*n+from], supply[s*n+from]
		}
	}
	return party
}

// takeSteps advances a row's species whatever the errors, and gives each particle's excess.
// That is infinite where a prediction would empty a species, or an event may be due. particleAt gives
// a particle's place in the whole row.
func (r *RowSolver) takeSteps(row formula.Row, span float64, steps int, supply []float64, predicts bool, particleAt func(k int) int) []float64 {
	system, start, species, h, excess := r.single.system, row.Time, row.Species, span/float64(steps), r.excess[:row.Len()]
	clear(excess)
	r.noteEvents(row, span, 0, excess, particleAt)
	for step := range steps {
		r.stages.explicitStep(start+float64(step)*h, h, species, func(t float64, c, rates []float64) {
			row.Time, row.Species = t, c
			r.sources.Over(&row, rates)
			for i, rate := range supply[:len(rates)] {
				rates[i] += rate
			}
		})
		for s, floor := range system.Floors {
			noteExcess(excess, row.Of(species, s), row.Of(r.stages.change, s), row.Of(r.stages.error, s), system.Tolerance, floor)
		}
		for _, law := range system.Laws {
			law.followInRow(&row, r.stages.change, supply, h)
		}
		for i, change := range r.stages.change[:len(species)] {
			if species[i] += change; predicts && species[i] <= 0 && supply[i] < 0 && species[i] >= change {
				excess[i%len(excess)] = math.Inf(1)
			}
		}
		row.Time, row.Species = start, species
		r.noteEvents(row, span, float64(step+1)/float64(steps), excess, particleAt)
	}
	return excess
}

func noteExcess(excess, c, change, errors []float64, tolerance, floor float64) {
	c, change, errors = c[:len(excess)], change[:len(excess)], errors[:len(excess)]
	for k, e := range errors {
		if e < tolerance*c[k] { // enough for most, and cheaper
			continue
		}
		if allowed := tolerance * errorScale(c[k], change[k], floor); !(e < allowed) {
			excess[k] = max(excess[k], e/allowed)
		}
	}
}

// followInRow sets the change of the law's species from that of the others. The law
// holds for what the reactions change, beside the supply.
func (l Law) followInRow(row *formula.Row, changes, supply []float64, h float64) {
	own := row.Of(changes, l.Species)
	for k, rate := range row.Of(supply, l.Species) {
		own[k] = h * rate
	}
	for _, term := range l.From {
		change, rates := row.Of(changes, term.Species), row.Of(supply, term.Species)
		for k := range own {
			own[k] += term.Count * (change[k] - h*rates[k])
		}
	}
}
