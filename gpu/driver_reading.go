//go:build cgo && !darwin

package gpu

import (
	"math/bits"
	"slices"
	"time"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"sdpd/internal/base/gltrace"
)

// A driver may move a buffer that the host has read into the host's memory, for good.
// So working buffers are only copied, into staging buffers that are there already.
type staging struct {
	id     uint32
	words  int
	mapped unsafe.Pointer // nil where the driver has no lasting mappings
}

type fence struct {
	sync   uintptr
	number int64
}

// A stagedCopy is whole once its fence has passed.
type stagedCopy struct {
	staging
	fence fence
}

// maxIdleWords bounds the staging buffers that are kept for the next copy.
const maxIdleWords = 2 << 20

func (d *driver) takeStaging(words int) staging {
	grain := 1 << max(6, bits.Len(uint(words))-3) // so that near sizes share a buffer
	s := staging{words: (words + grain - 1) / grain * grain}
	if i := slices.IndexFunc(d.idle, func(idle staging) bool { return idle.words == s.words }); i >= 0 {
		s = d.idle[i]
		d.idle, d.idleWords = slices.Delete(d.idle, i, i+1), d.idleWords-s.words
		return s
	}
	gl.GenBuffers(1, &s.id)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, s.id)
	if !d.immutable {
		gl.BufferData(gl.COPY_WRITE_BUFFER, 4*s.words, nil, gl.STREAM_READ)
		return s
	}
	const access = gl.MAP_READ_BIT | gl.MAP_PERSISTENT_BIT | gl.MAP_COHERENT_BIT
	gl.BufferStorage(gl.COPY_WRITE_BUFFER, 4*s.words, nil, access|gl.CLIENT_STORAGE_BIT)
	s.mapped = gl.MapBufferRange(gl.COPY_WRITE_BUFFER, 0, 4*s.words, access)
	return s
}

func (d *driver) returnStaging(s staging) {
	d.idle, d.idleWords = append(d.idle, s), d.idleWords+s.words
	for d.idleWords > maxIdleWords {
		oldest := d.idle[0]
		gl.DeleteBuffers(1, &oldest.id)
		d.idle, d.idleWords = slices.Delete(d.idle, 0, 1), d.idleWords-oldest.words
	}
}

func (d *driver) stage(b *Buffer, offset, words int) stagedCopy {
	s := d.takeStaging(words)
	d.copy(s.id, b, offset, words)
	return stagedCopy{s, d.newFence()}
}

// collect reports whether the copy has arrived, and is now in data.
func (d *driver) collect(c *stagedCopy, words int, data unsafe.Pointer, mayBlock bool) bool {
	if c.id == 0 || d.err != nil {
		return true
	}
	var timeout time.Duration
	if mayBlock {
		timeout = time.Millisecond
	}
	if !d.passed(c.fence, timeout) {
		return false
	}
	if d.check() != nil { // after a reset the mapping may be gone
		return true
	}
	gltrace.Note(gltrace.Call{Kind: gltrace.Read, Name: d.nameOf(c.id)})
	if c.mapped != nil {
		copy(unsafe.Slice((*uint32)(data), words), unsafe.Slice((*uint32)(c.mapped), words))
	} else {
		gl.BindBuffer(gl.COPY_READ_BUFFER, c.id)
		gl.GetBufferSubData(gl.COPY_READ_BUFFER, 0, 4*words, data)
	}
	d.returnStaging(c.staging)
	*c = stagedCopy{}
	return true
}

func (d *driver) nameOf(id uint32) string {
	for b := range d.buffers {
		if b.id == id {
			return b.name
		}
	}
	return gltrace.Staging
}

// newFence flushes, or the device might never get the work before it.
func (d *driver) newFence() fence {
	d.fencesMade++
	f := fence{gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0), d.fencesMade}
	gltrace.Note(gltrace.Call{Kind: gltrace.Fence, Fence: f.number})
	gl.Flush()
	gltrace.Note(gltrace.Call{Kind: gltrace.Flush})
	return f
}

// passed deletes a fence that has.
func (d *driver) passed(f fence, timeout time.Duration) bool {
	if timeout > 0 {
		gltrace.Note(gltrace.Call{Kind: gltrace.Wait, Fence: f.number})
	}
	switch gl.ClientWaitSync(f.sync, 0, uint64(timeout)) {
	case gl.TIMEOUT_EXPIRED:
		return false
	case gl.WAIT_FAILED:
		d.fail(errLost)
	}
	gl.DeleteSync(f.sync)
	return true
}
