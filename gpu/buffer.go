package gpu

import (
	"fmt"
	"unsafe"
)

// Word is a 32-bit number, the unit of every buffer.
type Word interface{ ~uint32 | ~int32 | ~float32 }

// Buffer is device memory. Its content is undefined until it is written.
type Buffer struct {
	context  *Context
	name     string
	words    int
	id       uint32
	textures map[texelFormat]uint32
}

// NewBuffer allocates a buffer of the given number of words. The name appears
// in errors. One beyond MaxBufferBytes can be bound only as a Texture or in part.
func (c *Context) NewBuffer(name string, words int) *Buffer {
	b := &Buffer{context: c, name: name, words: max(words, 4), textures: map[texelFormat]uint32{}}
	c.queue(func(d *driver) { d.allocate(b) })
	return b
}

// Free releases the buffer.
func (b *Buffer) Free() { b.context.queue(func(d *driver) { d.free(b) }) }

// Fill sets every word of the buffer.
func (b *Buffer) Fill(word uint32) { b.context.queue(func(d *driver) { d.fill(b, 0, b.words, word) }) }

// Write stores data from the given word on. It returns before the device has
// read data, so the caller must not change data before the next Read or Wait.
func Write[T Word](b *Buffer, offset int, data []T) {
	b.context.queue(func(d *driver) {
		if b.holds(d, offset, len(data)) {
			d.write(b, offset, len(data), unsafe.Pointer(&data[0]))
		}
	})
}

// Copy queues a copy of the first words of one buffer to another.
func Copy(to, from *Buffer, words int) {
	to.context.queue(func(d *driver) {
		if to.holds(d, 0, words) && from.holds(d, 0, words) {
			d.copy(to.id, from, 0, words)
		}
	})
}

// holds reports whether the range is inside the buffer and not empty.
func (b *Buffer) holds(d *driver, offset, words int) bool {
	if offset < 0 || offset+words > b.words {
		d.fail(fmt.Errorf("words %d to %d lie outside buffer %s of %d words", offset, offset+words, b.name, b.words))
		return false
	}
	return words > 0
}
