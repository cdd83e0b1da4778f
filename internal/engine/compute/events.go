package compute

import (
	"sdpd/gpu"
	"sdpd/internal/model"
	"sdpd/internal/model/kinetics"
	"sdpd/internal/model/particle"
)

// triggerTexel holds a particle.Triggers.
const triggerTexel = 4

func (l *layout) planEvents(m *model.Model) {
	if len(m.Events) > 0 {
		l.triggerWords, l.predicts = triggerTexel, m.Balanced
	}
}

func (b *buffers) planTriggers(l layout, perParticle func(name string, a *array, words int)) {
	if l.triggerWords > 0 {
		perParticle("triggers", &b.triggers, l.triggerWords)
	}
	if l.predicts {
		perParticle("predicted triggers", &b.predictedTriggers, l.triggerWords)
	}
	if l.triggerWords > 0 && l.keptWords > 0 {
		perParticle("kept triggers", &b.keptTriggers, l.triggerWords)
	}
}

// triggerArgs are for the passes that carry a particle's triggers along.
func (b *buffers) triggerArgs(args []gpu.Arg) []gpu.Arg {
	if b.triggers.words == 0 {
		return append(args, b.species.texture("triggerTexels")) // which no pass reads
	}
	return append(args, b.triggers.storage("Triggers"), b.triggers.texture("triggerTexels"))
}

// fireAtStart has a pass of its own, which spares a balanced run the compiling of a second solver.
func (e *Engine) fireAtStart(start kinetics.Stretch) {
	for _, b := range e.bands() {
		e.dispatch(variant{pass: "events"}, b.first, b.end, b.args(e, append(e.stretchArgs(start), e.timeArg("time", 0), b.storage(e.triggers, "Triggers"))...)...)
	}
}

func (e *Engine) stretchArgs(s kinetics.Stretch) []gpu.Arg {
	return []gpu.Arg{e.timeArg("fromTime", s.From), e.timeArg("toTime", s.To), gpu.Uint("during", s.During), gpu.Uint("atEnd", s.AtEnd)}
}

func packTriggers(s *particle.State, i int, words []uint32) {
	if s.Triggers != nil {
		copy(words, s.Triggers[i][:])
	}
}

func unpackTriggers(words []uint32, s *particle.State) {
	s.AddTriggers()
	for i := range s.Triggers {
		s.Triggers[i] = particle.Triggers(words[i*triggerTexel:])
	}
}
