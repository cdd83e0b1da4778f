//go:build cgo && !darwin

package gpu

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"sdpd/internal/base/gltrace"
)

func TestDeviceReadingsKeepTheirMoment(t *testing.T) {
	for _, immutable := range []bool{true, false} {
		c := open(t)
		c.queue(func(d *driver) { d.immutable = d.immutable && immutable })
		p, a, b := compile(t, c), c.NewBuffer("a", 300), c.NewBuffer("b", 300)
		a.Fill(0)
		trace := gltrace.Start(nil)
		var readings []*Reading
		for range 20 {
			add(p, a, b, 300)
			readings = append(readings, ReadLater(b, 100, 200))
			a, b = b, a
		}
		add(p, a, b, 300)
		for i, r := range readings {
			if got, err := r.Words(); err != nil || !slices.Equal(got, slices.Repeat([]uint32{uint32(3*i + 3)}, 200)) {
				t.Fatalf("reading %d is %v; error %v", i, got, err)
			}
		}
		calls := trace.Stop()
		if drains := gltrace.Drains(calls); drains > 0 {
			t.Errorf("the device ran dry %d times", drains)
		}
		for i, call := range calls {
			if call.Kind == gltrace.Fence && calls[i+1].Kind != gltrace.Flush {
				t.Errorf("fence %d is not flushed", call.Fence)
			}
		}
		if err := c.Close(); err != nil {
			t.Error(err)
		}
	}
}

// A read anywhere else would escape the trace too.
func TestOnlyOneFileReadsBuffers(t *testing.T) {
	reads := regexp.MustCompile(`gl\.(Get\w*BufferSubData|Map\w*Buffer\w*|GetTexImage|ReadPixels)\(`)
	names, _ := filepath.Glob("*.go")
	names = slices.DeleteFunc(names, func(name string) bool {
		text, err := os.ReadFile(name)
		return err == nil && !reads.Match(text)
	})
	if !slices.Equal(names, []string{"driver_reading.go"}) {
		t.Errorf("%v do", names)
	}
}

func TestAResetSpoilsReadings(t *testing.T) {
	c := open(t)
	a := c.NewBuffer("a", 8)
	trace := gltrace.Start(func(call gltrace.Call) bool { return call.Kind == gltrace.Copy })
	words, err := ReadLater(a, 0, 8).Words()
	trace.Stop()
	late := ReadLater(a, 0, 8)
	if words != nil || !errors.Is(err, errLost) || !errors.Is(c.Close(), errLost) {
		t.Errorf("got %v and the error %v", words, err)
	}
	if _, err := late.Words(); err == nil {
		t.Error("a closed context gave a reading")
	}
}

func TestDeviceWritesPartOfABuffer(t *testing.T) {
	c, got := open(t), make([]uint32, 200)
	a, b := c.NewBuffer("a", 200), c.NewBuffer("b", 200)
	a.Fill(1)
	Copy(b, a, 200)
	compile(t, c).Dispatch(0, 10, Texture("source", a, 1), StoragePart("Target", b, 64, 10), Uint("amount", 3), Uint("spare", 0))
	want := slices.Repeat([]uint32{1}, 200)
	copy(want[64:], slices.Repeat([]uint32{4}, 10))
	if err := errors.Join(Read(b, 0, got), c.Close()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v; error %v", got, err)
	}
}
