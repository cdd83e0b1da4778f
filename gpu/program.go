package gpu

import "math"

// Program is a linked compute shader.
//
// Its source declares `uniform uint firstInvocation, endInvocation;`. An
// invocation's number is firstInvocation + gl_GlobalInvocationID.x, and those
// from endInvocation on must do nothing. Blocks and samplers need no binding
// qualifier: they are found by name.
type Program struct {
	context   *Context
	name      string
	id        uint32
	groupSize int
	inputs    []input
	declared  []string // its uniforms, used or not; only with SDPD_GL_DEBUG
}

type inputKind int

const (
	storageInput inputKind = iota
	floatTextureInput
	uintTextureInput
	floatInput
	uintInput
)

// An input is a storage block, sampler or uniform that a program uses.
type input struct {
	name string
	kind inputKind
	slot int32  // binding point, texture unit or uniform location
	bits uint32 // a uniform's current value; GL starts them at 0
}

type texelFormat struct {
	kind  inputKind
	words int
}

// Arg gives a value to the block, sampler or uniform of one name.
type Arg struct {
	name       string
	buffer     *Buffer
	texelWords int
	bits       uint32
	kind       inputKind
	part       part
}

// A part is a range of a buffer, or with no words all of it.
type part struct{ offset, words int }

// Storage binds a buffer to a storage block.
func Storage(name string, b *Buffer) Arg { return Arg{name: name, buffer: b, kind: storageInput} }

// StoragePart binds a range of a buffer to a storage block. Every driver takes an
// offset that is a multiple of 64 words.
func StoragePart(name string, b *Buffer, offset, words int) Arg {
	return Arg{name: name, buffer: b, kind: storageInput, part: part{offset, words}}
}

// Texture binds a buffer to a samplerBuffer or usamplerBuffer whose texels have
// 1, 2 or 4 words.
func Texture(name string, b *Buffer, texelWords int) Arg {
	return Arg{name: name, buffer: b, texelWords: texelWords, kind: floatTextureInput}
}

// Float sets a float uniform.
func Float(name string, value float64) Arg {
	return Arg{name: name, bits: math.Float32bits(float32(value)), kind: floatInput}
}

// Uint sets a uint uniform.
func Uint(name string, value uint32) Arg { return Arg{name: name, bits: value, kind: uintInput} }

// Compile builds a program. The name appears in errors and timings.
func (c *Context) Compile(name, source string) (*Program, error) {
	p := &Program{context: c, name: name}
	return p, c.await(func(d *driver) { d.link(p, source) })
}

// Dispatch queues the invocations from first up to end. Arguments that the
// program does not use are ignored, and of two with one name the first counts.
// An input with no argument is an error. The caller must not change args
// afterwards.
func (p *Program) Dispatch(first, end int, args ...Arg) {
	p.context.queue(func(d *driver) { d.dispatch(p, first, end, args) })
}
