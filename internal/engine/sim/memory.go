package sim

import (
	"fmt"
	"runtime/debug"

	"sdpd/internal/base/machine"
	"sdpd/internal/engine/compute"
	"sdpd/internal/engine/reference"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

// A footprint is a process's peak of host memory.
type footprint struct {
	heap    int64 // Go's, but for garbage that can wait
	outside int64 // the program, the driver, and what they hold
}

func (f footprint) total() int64 { return f.heap + f.outside }

// footprintOf takes the memory of the target's engine.
func (t Target) footprintOf(c *casefile.Case, engine int64) footprint {
	const (
		program, driver = 24 << 20, 176 << 20 // with Mesa's shader compiler
		ofSolids        = 16                  // bytes a site, while their distance field is made
	)
	particles := c.Domain.Particles()
	// A frame's chunk is there several times over: unpacked, encoded, compressed, and as garbage.
	f := footprint{heap: 16<<20 + int64(min(particles, particle.ChunkSize))*int64(1200+100*len(c.Species)), outside: program}
	if len(c.Solids) > 0 {
		f.heap += ofSolids * int64(particles)
	}
	for _, a := range c.Attachments {
		f.heap += int64(len(a.Data))
	}
	waiting := min(particle.WaitingBytes(particles), 1000*int64(particles))
	if t.Backend == CPU {
		f.heap += engine + waiting
		return f
	}
	if f.outside += driver; t.Device.Software {
		f.outside += engine
	}
	if t.Ranks() == 1 {
		f.outside += waiting
	} else if t.world().Rank() == 0 {
		f.heap += waiting
	}
	return f
}

// leastFootprint needs no model, so it can come before any large allocation.
func (t Target) leastFootprint(c *casefile.Case) footprint {
	if t.Backend == CPU {
		return t.footprintOf(c, reference.Bytes(c.Domain.Particles(), len(c.Species)))
	}
	return t.footprintOf(c, compute.LeastRankBytes(c, t.world()))
}

func (t Target) footprint(m *model.Model) (f footprint) {
	if t.Backend == CPU {
		f = t.footprintOf(m.Case, reference.PeakBytes(m))
	} else {
		f = t.footprintOf(m.Case, compute.RankBytes(m, t.world()))
	}
	if m.Moving && m.Output.Writes("grid") && t.world().Rank() == 0 { // it is fitted to a whole frame
		f.heap += int64(m.Particles) * int64(80+8*(m.Dim+len(m.Species)))
	}
	return f
}

// HostBytes estimates the host memory that this process needs to run a model into a folder.
func (t Target) HostBytes(m *model.Model) int64 { return t.footprint(m).total() }

// makeRoom refuses a footprint beyond a limit. Near one, it has garbage collected
// sooner, which Go would otherwise let grow as large as the heap.
func (t Target) makeRoom(c *casefile.Case, f footprint) error {
	for _, limit := range machine.MemoryLimits() {
		processes, whose := int64(1), ""
		if rank := t.world().LocalRank(); limit.Shared && rank > 0 {
			processes, whose = int64(rank+1), fmt.Sprintf(" for %d ranks", rank+1)
		}
		room := limit.Bytes/processes - f.outside
		if f.heap > room {
			return c.Problem("domain.size", "%d particles are too large a case: they need %s of memory%s, and %s %s; "+
				"take a smaller box, a larger domain.spacing, or more memory",
				c.Domain.Particles(), input.Bytes(f.total()*processes), whose, limit.Phrase, input.Bytes(limit.Bytes))
		}
		if soft := room - (room-f.heap)/2 - f.heap/32; room < 3*f.heap && soft < debug.SetMemoryLimit(-1) {
			debug.SetMemoryLimit(soft)
		}
	}
	return nil
}
