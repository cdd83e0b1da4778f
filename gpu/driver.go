//go:build cgo && !darwin

package gpu

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"sdpd/internal/base/gltrace"
)

// A driver makes the GL calls of one context, on its thread.
type driver struct {
	err     error
	debug   bool
	hoists  bool // see hoistUniforms
	release func()
	usage   Usage
	buffers map[*Buffer]struct{}

	maxBufferBytes int64
	maxTexels      int64
	immutable      bool          // the driver has glBufferStorage
	resetStatus    func() uint32 // nil where the driver does not tell

	idle       []staging
	idleWords  int
	fencesMade int64

	unflushed     uint32 // barrier bits that the last dispatch still needs
	memoryBarrier func(bits uint32)
	program       uint32
	blocks        [maxBlocks]binding
	textures      [maxTextures]uint32
	fences        []fence

	timing  bool
	queries []timerQuery
}

// functionsLoaded guards go-gl's table of functions, which all contexts share.
var functionsLoaded struct {
	sync.Mutex
	done bool
}

func loadFunctions(address func(name string) unsafe.Pointer) error {
	functionsLoaded.Lock()
	defer functionsLoaded.Unlock()
	if functionsLoaded.done {
		return nil
	}
	if err := gl.InitWithProcAddrFunc(address); err != nil {
		return fmt.Errorf("the driver lacks %w", err)
	}
	functionsLoaded.done = true
	return nil
}

func newDriver(debug bool, release func()) (*driver, Device) {
	d := &driver{debug: debug, release: release, buffers: map[*Buffer]struct{}{}, memoryBarrier: gl.MemoryBarrier}
	device := Device{Name: gl.GoStr(gl.GetString(gl.RENDERER)), Driver: gl.GoStr(gl.GetString(gl.VERSION))}
	for _, mark := range []string{"llvmpipe", "softpipe", "swiftshader", "basic render"} {
		device.Software = device.Software || strings.Contains(strings.ToLower(device.Name), mark)
	}
	gl.GetInteger64v(gl.MAX_SHADER_STORAGE_BLOCK_SIZE, &device.MaxBufferBytes)
	gl.GetInteger64v(gl.MAX_TEXTURE_BUFFER_SIZE, &device.MaxTexels)
	has := extensions()
	device.MemoryBytes = videoMemory(has)
	d.immutable = slices.Contains(has, "GL_ARB_buffer_storage")
	if slices.Contains(has, "GL_KHR_robustness") {
		d.resetStatus = gl.GetGraphicsResetStatus
	} else if slices.Contains(has, "GL_ARB_robustness") {
		d.resetStatus = gl.GetGraphicsResetStatusARB
	}
	d.maxBufferBytes, d.maxTexels, d.hoists = device.MaxBufferBytes, device.MaxTexels, device.Software
	return d, device
}

func extensions() (names []string) {
	var count int32
	gl.GetIntegerv(gl.NUM_EXTENSIONS, &count)
	for i := range uint32(count) {
		names = append(names, gl.GoStr(gl.GetStringi(gl.EXTENSIONS, i)))
	}
	return names
}

func videoMemory(extensions []string) int64 {
	const dedicatedKiB = 0x9047 // GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX, which Mesa has too
	var kiB int32
	if slices.Contains(extensions, "GL_NVX_gpu_memory_info") {
		gl.GetIntegerv(dedicatedKiB, &kiB)
	}
	return 1024 * int64(kiB)
}

func (d *driver) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

var errLost = errors.New("the GL context was lost: the driver reset the device")

// check turns GL's error state into the context's first error. After a reset,
// memory may be stale with no error to show for it.
func (d *driver) check() error {
	if d.resetStatus != nil && d.resetStatus() != gl.NO_ERROR || gltrace.Reset() {
		d.fail(errLost)
	}
	if d.debug {
		d.checkDebugLog()
	}
	switch code := gl.GetError(); code {
	case gl.NO_ERROR:
	case gl.OUT_OF_MEMORY:
		d.fail(errors.New("the device is out of memory"))
	case gl.CONTEXT_LOST:
		d.fail(errLost)
	default:
		d.fail(fmt.Errorf("GL error 0x%04x", code))
	}
	return d.err
}

// checkDebugLog reads the log, since go-gl's one callback cannot serve several contexts.
func (d *driver) checkDebugLog() {
	var text [4096]uint8
	var kind uint32
	for gl.GetDebugMessageLog(1, int32(len(text)), nil, &kind, nil, nil, nil, &text[0]) > 0 {
		if kind == gl.DEBUG_TYPE_ERROR || kind == gl.DEBUG_TYPE_UNDEFINED_BEHAVIOR {
			d.fail(fmt.Errorf("GL debug output: %s", gl.GoStr(&text[0])))
		}
	}
}

func (d *driver) finish() {
	gltrace.Note(gltrace.Call{Kind: gltrace.Finish})
	gl.Finish()
}

// barrier makes shader writes visible to the given kinds of consumer.
func (d *driver) barrier(consumers uint32) {
	if bits := d.unflushed & consumers; bits != 0 {
		d.memoryBarrier(bits)
		d.unflushed &^= bits
		d.usage.Calls++
	}
}
