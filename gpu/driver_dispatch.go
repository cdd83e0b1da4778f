//go:build cgo && !darwin

package gpu

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/go-gl/gl/v4.3-core/gl"

	"sdpd/internal/base/gltrace"
)

const (
	// maxInvocations keeps one dispatch far below the two seconds after which
	// Windows resets the device.
	maxInvocations = 1 << 20
	// A fence follows every fenceEvery dispatches, and at most two are open.
	fenceEvery = 128
	maxQueries = 1024
)

func (d *driver) dispatch(p *Program, first, end int, args []Arg) {
	if d.program != p.id {
		gl.UseProgram(p.id)
		d.program = p.id
		d.usage.Calls++
	}
	chunk := min(maxGroups, maxInvocations/p.groupSize) * p.groupSize
	for ; first < end; first += chunk {
		span := []Arg{Uint("firstInvocation", uint32(first)), Uint("endInvocation", uint32(end))}
		for i := range p.inputs {
			d.supply(p, &p.inputs[i], span, args)
		}
		d.checkDeclared(p, span, args)
		if d.err != nil {
			return
		}
		d.barrier(gl.SHADER_STORAGE_BARRIER_BIT | gl.TEXTURE_FETCH_BARRIER_BIT)
		groups := uint32((min(chunk, end-first) + p.groupSize - 1) / p.groupSize)
		d.timed(p.name, func() { gl.DispatchCompute(groups, 1, 1) })
		gltrace.Note(gltrace.Call{Kind: gltrace.Dispatch, Name: p.name})
		d.unflushed = gl.ALL_BARRIER_BITS
		d.usage.Calls++
		if d.usage.Dispatches++; d.usage.Dispatches%fenceEvery == 0 {
			d.boundQueue()
		}
	}
}

// supply gives an input the first argument of its name.
func (d *driver) supply(p *Program, in *input, lists ...[]Arg) {
	wanted := in.kind
	if wanted == uintTextureInput {
		wanted = floatTextureInput
	}
	for _, args := range lists {
		for i := range args {
			if args[i].kind == wanted && args[i].name == in.name {
				d.bind(in, &args[i])
				return
			}
		}
	}
	d.fail(fmt.Errorf("shader %s got no argument for %s", p.name, in.name))
}

// checkDeclared asks for the uniforms that this driver has dropped as unused,
// since another may keep them.
func (d *driver) checkDeclared(p *Program, span, args []Arg) {
	for _, name := range p.declared {
		named := func(a Arg) bool { return a.name == name }
		if !slices.ContainsFunc(span, named) && !slices.ContainsFunc(args, named) {
			d.fail(fmt.Errorf("shader %s got no argument for its unused %s", p.name, name))
		}
	}
}

// bind skips what is bound already, since a small case is limited by GL calls.
func (d *driver) bind(in *input, arg *Arg) {
	switch {
	case in.kind == floatInput || in.kind == uintInput:
		if in.bits == arg.bits {
			return
		}
		if in.bits = arg.bits; in.kind == floatInput {
			gl.Uniform1f(in.slot, math.Float32frombits(arg.bits))
		} else {
			gl.Uniform1ui(in.slot, arg.bits)
		}
		d.usage.Calls++
	case arg.buffer == nil || arg.buffer.id == 0:
		d.fail(fmt.Errorf("argument %s has no buffer", in.name))
	case in.kind != storageInput:
		d.bindTexture(in.slot, arg.buffer, texelFormat{in.kind, arg.texelWords})
	case d.blocks[in.slot] != binding{arg.buffer.id, arg.part}:
		d.bindBlock(in.slot, arg.buffer, arg.part)
	}
}

// A binding is what a storage block is bound to.
type binding struct {
	buffer uint32
	part   part
}

func (d *driver) bindBlock(slot int32, b *Buffer, p part) {
	switch bytes := 4 * int64(cmp.Or(p.words, b.words)); {
	case bytes > d.maxBufferBytes:
		d.fail(fmt.Errorf("buffer %s needs %d bytes as a storage block, and the device allows %d", b.name, bytes, d.maxBufferBytes))
	case p.words == 0:
		gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, uint32(slot), b.id)
	case b.holds(d, p.offset, p.words):
		gl.BindBufferRange(gl.SHADER_STORAGE_BUFFER, uint32(slot), b.id, 4*p.offset, 4*p.words)
	}
	d.blocks[slot] = binding{b.id, p}
	d.usage.Calls++
}

// boundQueue waits for old work while newer work keeps the device busy.
func (d *driver) boundQueue() {
	if d.fences = append(d.fences, d.newFence()); len(d.fences) < 2 {
		return
	}
	for passed := false; !passed && d.check() == nil; {
		passed = d.passed(d.fences[0], time.Second)
	}
	d.fences = slices.Delete(d.fences, 0, 1)
}

type timerQuery struct {
	name   string
	stamps []uint32 // before and after
}

func (d *driver) timed(name string, work func()) {
	if !d.timing {
		work()
		return
	}
	q := timerQuery{name: name, stamps: make([]uint32, 2)}
	gl.GenQueries(2, &q.stamps[0])
	gl.QueryCounter(q.stamps[0], gl.TIMESTAMP)
	gl.Flush() // a software driver takes a stamp only when it is flushed
	work()
	gl.QueryCounter(q.stamps[1], gl.TIMESTAMP)
	gl.Flush()
	if d.queries = append(d.queries, q); len(d.queries) == maxQueries {
		d.collectTimes()
	}
}

func (d *driver) collectTimes() {
	for _, q := range d.queries {
		var begin, end uint64
		gl.GetQueryObjectui64v(q.stamps[0], gl.QUERY_RESULT, &begin)
		gl.GetQueryObjectui64v(q.stamps[1], gl.QUERY_RESULT, &end)
		gl.DeleteQueries(2, &q.stamps[0])
		i := slices.IndexFunc(d.usage.Passes, func(p PassTime) bool { return p.Name == q.name })
		if i < 0 {
			i = len(d.usage.Passes)
			d.usage.Passes = append(d.usage.Passes, PassTime{Name: q.name})
		}
		d.usage.Passes[i].Time += time.Duration(end - begin)
	}
	d.queries = d.queries[:0]
}
