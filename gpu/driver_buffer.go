//go:build cgo && !darwin

package gpu

import (
	"fmt"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"sdpd/internal/base/gltrace"
)

const (
	poisonWord = 0x7fc0dead // NaN as a float, and far out of range as an index
	guardWord  = 0x7fc0feed
	guardWords = 256
)

// guardLength is the number of guard words behind b.
func (d *driver) guardLength(b *Buffer) int {
	if !d.debug {
		return 0
	}
	return int(max(0, min(guardWords, d.maxBufferBytes/4-int64(b.words))))
}

func (d *driver) allocate(b *Buffer) {
	if bytes := 4 * int64(b.words); bytes > max(d.maxBufferBytes, 16*d.maxTexels) {
		d.fail(fmt.Errorf("buffer %s needs %d bytes, and the device allows %d", b.name, bytes, max(d.maxBufferBytes, 16*d.maxTexels)))
		return
	}
	gl.GenBuffers(1, &b.id)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, b.id)
	if bytes := 4 * (b.words + d.guardLength(b)); d.immutable { // with no right to map, it stays on the device
		gl.BufferStorage(gl.COPY_WRITE_BUFFER, bytes, nil, gl.DYNAMIC_STORAGE_BIT)
	} else {
		gl.BufferData(gl.COPY_WRITE_BUFFER, bytes, nil, gl.DYNAMIC_COPY)
	}
	if err := d.check(); err != nil {
		d.err = fmt.Errorf("allocating %d bytes for %s: %w", 4*b.words, b.name, err)
		return
	}
	if d.debug {
		d.fill(b, 0, b.words, poisonWord)
		d.fill(b, b.words, d.guardLength(b), guardWord)
	} else {
		d.fill(b, 0, b.words, 0) // passes mask the padding, and a driver need not keep a NaN out of that
	}
	d.buffers[b] = struct{}{}
	d.usage.Bytes += 4 * int64(b.words)
}

func (d *driver) free(b *Buffer) {
	if _, live := d.buffers[b]; !live {
		return
	}
	d.checkGuard(b)
	for _, texture := range b.textures {
		gl.DeleteTextures(1, &texture)
	}
	gl.DeleteBuffers(1, &b.id)
	// GL reuses names, so what is remembered as bound may now be something else.
	d.blocks, d.textures = [maxBlocks]binding{}, [maxTextures]uint32{}
	delete(d.buffers, b)
	b.id = 0
	d.usage.Bytes -= 4 * int64(b.words)
}

func (d *driver) bindForTransfer(b *Buffer) {
	d.barrier(gl.BUFFER_UPDATE_BARRIER_BIT)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, b.id)
}

func (d *driver) fill(b *Buffer, offset, words int, word uint32) {
	d.bindForTransfer(b)
	gl.ClearBufferSubData(gl.COPY_WRITE_BUFFER, gl.R32UI, 4*offset, 4*words, gl.RED_INTEGER, gl.UNSIGNED_INT, unsafe.Pointer(&word))
}

func (d *driver) write(b *Buffer, offset, words int, data unsafe.Pointer) {
	d.bindForTransfer(b)
	gl.BufferSubData(gl.COPY_WRITE_BUFFER, 4*offset, 4*words, data)
}

func (d *driver) copy(to uint32, from *Buffer, offset, words int) {
	d.barrier(gl.BUFFER_UPDATE_BARRIER_BIT)
	gl.BindBuffer(gl.COPY_READ_BUFFER, from.id)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, to)
	gl.CopyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, 4*offset, 0, 4*words)
	gltrace.Note(gltrace.Call{Kind: gltrace.Copy, Name: from.name})
}

func (d *driver) checkGuard(b *Buffer) {
	guard := make([]uint32, d.guardLength(b))
	if len(guard) == 0 {
		return
	}
	for c, arrived := d.stage(b, b.words, len(guard)), false; !arrived && d.check() == nil; {
		arrived = d.collect(&c, len(guard), unsafe.Pointer(&guard[0]), true)
	}
	for i, word := range guard {
		if word != guardWord {
			d.fail(fmt.Errorf("a shader wrote word %d of buffer %s, which has %d", b.words+i, b.name, b.words))
		}
	}
}

func (d *driver) checkAllGuards() {
	for b := range d.buffers {
		d.checkGuard(b)
	}
}

var internalFormats = map[texelFormat]uint32{
	{floatTextureInput, 1}: gl.R32F, {floatTextureInput, 2}: gl.RG32F, {floatTextureInput, 4}: gl.RGBA32F,
	{uintTextureInput, 1}: gl.R32UI, {uintTextureInput, 2}: gl.RG32UI, {uintTextureInput, 4}: gl.RGBA32UI,
}

// bindTexture shows b to a texture unit, through a view made on first use.
func (d *driver) bindTexture(unit int32, b *Buffer, format texelFormat) {
	texture, made := b.textures[format]
	if made && d.textures[unit] == texture {
		return
	}
	if !made {
		if internalFormats[format] == 0 || int64(b.words/format.words) > d.maxTexels {
			d.fail(fmt.Errorf("buffer %s cannot be read in texels of %d words", b.name, format.words))
			return
		}
		gl.GenTextures(1, &texture)
		b.textures[format] = texture
	}
	gl.ActiveTexture(gl.TEXTURE0 + uint32(unit))
	gl.BindTexture(gl.TEXTURE_BUFFER, texture)
	if !made {
		gl.TexBuffer(gl.TEXTURE_BUFFER, internalFormats[format], b.id)
	}
	d.textures[unit] = texture
	d.usage.Calls += 2
}
