//go:build cgo && !darwin

package gpu

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"
)

func open(t *testing.T) *Context {
	t.Helper()
	if os.Getenv("SDPD_SKIP_GPU") == "1" {
		t.Skip("SDPD_SKIP_GPU is set")
	}
	t.Setenv("SDPD_GL_DEBUG", "1")
	c, err := Open(0)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func compile(t *testing.T, c *Context) *Program {
	t.Helper()
	source, err := os.ReadFile("testdata/add.comp")
	if err != nil {
		t.Fatal(err)
	}
	p, err := c.Compile("add", string(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func add(p *Program, from, to *Buffer, n int) {
	p.Dispatch(0, n, Texture("source", from, 1), Storage("Target", to), Uint("amount", 3), Uint("spare", 0))
}

func TestDeviceRunsMoreGroupsThanOneDispatchAllows(t *testing.T) {
	c := open(t)
	if want := os.Getenv("SDPD_EXPECT_DEVICE"); !strings.Contains(c.Device().Name, want) {
		t.Fatalf("the device is %s, want %s", c.Device().Name, want)
	}
	const n = 8*maxGroups + 100
	a, b := c.NewBuffer("a", n), c.NewBuffer("b", n)
	a.Fill(4)
	add(compile(t, c), a, b, n)
	got := make([]uint32, n)
	if err := Read(b, 0, got); err != nil || slices.Min(got) != 7 || slices.Max(got) != 7 {
		t.Errorf("the sums run from %d to %d, want 7; error %v", slices.Min(got), slices.Max(got), err)
	}
	if usage, err := c.Usage(); err != nil || usage.Bytes != 8*n || usage.Dispatches != 2 {
		t.Errorf("usage %+v, error %v", usage, err)
	}
	if err := c.Close(); err != nil {
		t.Error(err)
	}
}

// llvmpipe ignores barriers, so only their sequence can be checked.
func TestBarriersComeBeforeEachConsumer(t *testing.T) {
	c := open(t)
	var issued []uint32
	c.queue(func(d *driver) {
		d.memoryBarrier = func(bits uint32) {
			issued = append(issued, bits)
			gl.MemoryBarrier(bits)
		}
	})
	p, a, b, word := compile(t, c), c.NewBuffer("a", 8), c.NewBuffer("b", 8), []uint32{0}
	a.Fill(0)
	add(p, a, b, 8)
	add(p, b, a, 8)
	errFirst, errSecond := Read(a, 0, word), Read(a, 0, word)
	add(p, a, b, 8)
	b.Fill(0)
	const shaders, transfers = gl.SHADER_STORAGE_BARRIER_BIT | gl.TEXTURE_FETCH_BARRIER_BIT, gl.BUFFER_UPDATE_BARRIER_BIT
	if err := c.Close(); err != nil || errFirst != nil || errSecond != nil || word[0] != 6 || !slices.Equal(issued, []uint32{shaders, transfers, shaders, transfers}) {
		t.Errorf("barriers %x, value %d, error %v", issued, word[0], err)
	}
}

func TestNewBuffersArePoisoned(t *testing.T) {
	c, words := open(t), make([]float32, 8)
	if err := Read(c.NewBuffer("a", 8), 0, words); err != nil || !math.IsNaN(float64(words[7])) {
		t.Errorf("a new buffer holds %v; error %v", words, err)
	}
	if err := c.Close(); err != nil {
		t.Error(err)
	}
}

func TestMistakesAreErrors(t *testing.T) {
	for want, mistake := range map[string]func(*Context){
		"wrote word 8 of buffer b": func(c *Context) { add(compile(t, c), c.NewBuffer("a", 16), c.NewBuffer("b", 8), 9) },
		"no argument for":          func(c *Context) { compile(t, c).Dispatch(0, 1) },
		"its unused spare": func(c *Context) {
			compile(t, c).Dispatch(0, 1, Texture("source", c.NewBuffer("a", 8), 1), Storage("Target", c.NewBuffer("b", 8)), Uint("amount", 3))
		},
		"outside buffer a":     func(c *Context) { Write(c.NewBuffer("a", 8), 4, make([]int32, 5)) },
		"the device allows":    func(c *Context) { c.NewBuffer("a", 1<<40) },
		"compiling shader bad": func(c *Context) { _, _ = c.Compile("bad", "#version 430\nnonsense") },
		"GL debug output":      func(c *Context) { c.queue(func(*driver) { gl.BindBuffer(0, 0) }) },
	} {
		c := open(t)
		mistake(c)
		if err := c.Close(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
