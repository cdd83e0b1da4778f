package compute

import (
	"slices"

	"sdpd/gpu"
	"sdpd/internal/engine/cluster"
	"sdpd/internal/model"
)

// The words of Status in fault.glsl.
const (
	faultWord = iota
	stalledWord
	passesWord
	siteWord
	errorWords // and on
)

const (
	none       = 1<<32 - 1
	maxSerials = 1<<16 - 1
)

func (l layout) statusWords() int { return errorWords + 4*l.groups }

// A backlog is the work that the host has not yet seen done.
//
// Reactions may need several passes, and the host does not wait to learn how many. It
// queues as many as have lately been needed. If those fall short, the device skips all
// later work; the host sees that a little later, adds passes, and queues the rest again.
// So the result does not depend on the guess.
type backlog struct {
	calls       []call // kept only where reactions can stall
	ticket      uint32 // counts their updates
	extraPasses uint32 // beyond the first

	asked       *gpu.Reading // of the status, at the last Look
	askedCalls  int          // how many came before it
	busy        bool         // there has been work since the status was last waited for
	latestWords []uint32     // of the status then
}

// A call is a dispatch.
type call struct {
	program    *gpu.Program
	first, end int
	args       []gpu.Arg
	ticket     uint32
	passes     uint32 // of the reactions that it is the last queued pass of, or 0
}

func (e *Engine) queue(c call) {
	c.program.Dispatch(c.first, c.end, c.args...)
	if e.busy, c.ticket = true, e.ticket; e.keepProgress {
		e.calls = append(e.calls, c)
	}
}

// begin starts an operation, whose faults are put down to the given time.
func (e *Engine) begin(time float64) {
	if len(e.times) == maxSerials {
		_ = e.Wait() // the engine keeps the error
	}
	e.times = append(e.times, time)
}

func (e *Engine) clearStatus() {
	e.latestWords = make([]uint32, e.statusWords())
	e.latestWords[faultWord], e.latestWords[stalledWord], e.latestWords[siteWord] = none, none, none
	gpu.Write(e.status, 0, slices.Clone(e.latestWords))
}

func (e *Engine) askStatus() *gpu.Reading { return gpu.ReadLater(e.status, 0, e.statusWords()) }

// heed takes up a status's fault, and returns the ticket that it has stalled at, or none.
func (e *Engine) heed(r *gpu.Reading) (stalledAt uint32) {
	words, err := r.Words()
	if e.fail(err); e.err != nil {
		return none
	}
	if word := words[faultWord]; word != none {
		kind, index := model.FaultKind(word>>12&15), word&4095
		if kind == model.BadViscosity {
			index = words[siteWord]
		}
		e.err = e.Fault(kind, int(index), e.times[min(int(word>>16), len(e.times)-1)])
		return none
	}
	e.latestWords = words
	return words[stalledWord]
}

// catchUp waits for all queued work to be truly done. It reports whether any had been skipped.
func (e *Engine) catchUp() (skipped bool) {
	if !e.busy {
		return false
	}
	for {
		stalledAt := e.heed(e.askStatus())
		if stalledAt == none {
			break
		}
		skipped = true
		e.unstall(stalledAt)
	}
	if e.asked != nil {
		_, _ = e.asked.Words() // frees it; what it says is older
	}
	e.guessPasses()
	e.asked, e.calls, e.ticket, e.busy = nil, e.calls[:0], 0, false
	return skipped
}

// unstall doubles the passes of the reactions that fell short, until they are enough, and then repeats what came after.
func (e *Engine) unstall(ticket uint32) {
	first := slices.IndexFunc(e.calls, func(c call) bool { return c.ticket == ticket && c.passes > 0 })
	end := first
	for end < len(e.calls) && e.calls[end].ticket == ticket {
		end++
	}
	for done := e.calls[first].passes; ; done *= 2 {
		gpu.Write(e.status, stalledWord, []uint32{none})
		for pass, passes := done, min(2*done, e.lastPass()+1); pass < passes; pass++ {
			for _, c := range e.calls[first:end] {
				c.program.Dispatch(c.first, c.end, append(passArgs(pass, passes), c.args...)...)
			}
		}
		if e.heed(e.askStatus()) == none {
			break
		}
	}
	for _, c := range e.calls[end:] {
		if e.err == nil {
			c.program.Dispatch(c.first, c.end, c.args...)
		}
	}
}

func passArgs(pass, passes uint32) []gpu.Arg {
	return []gpu.Arg{gpu.Uint("pass", pass), flagArg("stalls", pass+1 == passes)}
}

// guessPasses leaves a margin over what has been needed, and gives it up slowly.
func (e *Engine) guessPasses() {
	if used := e.latestWords[passesWord]; used > 0 || e.extraPasses > 0 {
		e.extraPasses = min(e.lastPass(), max(used+used/4, e.extraPasses*7/8))
		gpu.Write(e.status, passesWord, []uint32{0})
	}
}

// Look lets the work since its last call run on, waits for that before, and returns its first fault.
func (e *Engine) Look() error {
	if e.world.Size() > 1 { // each step has waited for the halos
		return e.Wait()
	}
	earlier, seen := e.asked, e.askedCalls
	e.asked, e.askedCalls = e.askStatus(), len(e.calls)
	switch {
	case earlier == nil:
	case e.heed(earlier) != none:
		e.catchUp()
	default:
		e.calls, e.askedCalls = slices.Delete(e.calls, 0, seen), e.askedCalls-seen
		e.guessPasses()
	}
	return e.err
}

// Wait returns when the queued work is done, with the first fault.
func (e *Engine) Wait() error {
	e.catchUp()
	e.err = cluster.Agree(e.world, e.err)
	e.times = e.times[max(0, len(e.times)-1):]
	return e.err
}

func (e *Engine) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

// readWords waits for the queued work, and returns nothing once the engine has failed.
func (e *Engine) readWords(buffer *gpu.Buffer, first, end int) []uint32 {
	for e.err == nil {
		reading := gpu.ReadLater(buffer, first, end-first)
		skipped := e.catchUp()
		words, err := reading.Words()
		if e.fail(err); !skipped && e.err == nil {
			return words
		}
	}
	return nil
}
