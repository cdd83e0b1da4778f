package output

import (
	"errors"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"

	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/engine/enginetest"
	"sdpd/internal/input"
	"sdpd/internal/model"
	"sdpd/internal/model/particle"
)

func newWriter(t *testing.T, overrides ...string) *Writer {
	t.Helper()
	m, _, err := model.New(enginetest.Case(t, enginetest.Box, overrides...), nil)
	enginetest.Check(t, err)
	folder, err := Look(t.TempDir())
	enginetest.Check(t, err)
	w, err := folder.Resume(m, checkpoint.Header{})
	enginetest.Check(t, err)
	return w
}

// noisyFrame is at rest, and its species use every bit.
func noisyFrame(m *model.Model) *particle.Frame {
	f, random := m.RestingFrame(particle.Range{Count: m.FluidParticles}), rand.New(rand.NewPCG(1, 2))
	for _, values := range f.Species {
		for i := range values {
			values[i] = random.ExpFloat64()
		}
	}
	return f
}

func exportOf(f *particle.Frame) Export[particle.Frame] {
	return func(take func(particle.Later[particle.Frame])) {
		for chunk, err := range f.Source() {
			take(particle.Ready(chunk, 1, err))
		}
	}
}

func TestLargeFramesAreSmallAndLoseNoDigit(t *testing.T) {
	w := newWriter(t, "domain={size=[19.98, 0.8325], spacing=0.01110}", "species={position={}, B={}}", "output.formats=[vtk, csv]")
	m, dir := w.model, w.folder.Dir
	want := noisyFrame(m)
	enginetest.Check(t, errors.Join(w.Frame(model.Clock{}, exportOf(want), nil), w.Close()))
	path := storedPath(dir, 0)
	data, err := os.ReadFile(path)
	if enginetest.Check(t, err); len(data) > 30*m.Particles || w.folder.Has(scratchFile) {
		t.Errorf("%d particles take %d bytes, or the scratch file is left", m.Particles, len(data))
	}
	for _, at := range []int{2000, len(data) / 3, len(data) - len(vtuEnd) - 1} {
		data[at]++
		enginetest.Check(t, os.WriteFile(path, data, 0o666))
		if _, err := ReadFrame(dir, m, Entry{}); !input.IsBad(err) || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("a wrong byte at %d gives %v", at, err)
		}
		data[at]--
	}
	enginetest.Check(t, os.WriteFile(path, data, 0o666))
	for range 2 {
		got, err := ReadFrame(dir, m, Entry{})
		if enginetest.Check(t, err); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives other values back", storedPath(dir, 0))
		}
		enginetest.Check(t, os.Remove(storedPath(dir, 0)))
	}
}

func TestTheRunGoesOnWhileItsOutputWaits(t *testing.T) {
	for _, lost := range []error{nil, errors.New("lost")} {
		w, arrived := newWriter(t, "output.formats=[vtk, csv, lammps]"), make(chan struct{})
		enginetest.Check(t, w.Frame(model.Clock{}, func(take func(particle.Later[particle.Frame])) {
			take(particle.Later[particle.Frame]{Get: func() (*particle.Frame, error) {
				<-arrived
				return noisyFrame(w.model), lost
			}})
		}, nil))
		enginetest.Check(t, w.Save(checkpoint.Header{}, func(func(particle.Later[particle.State])) {}))
		if w.folder.Has(CheckpointFile) || w.SinceSaved() != 0 {
			t.Error("the checkpoint has passed the frame")
		}
		close(arrived)
		err := w.Close()
		for name, there := range map[string]bool{
			"checkpoint": w.folder.Has(CheckpointFile), "frame": len(w.folder.framesFrom(0)) > 0, "dump": w.trajectory.Length > 0,
		} {
			if !errors.Is(err, lost) || there != (lost == nil) {
				t.Errorf("after %v: got %v, and that there is a %s is %v", lost, err, name, there)
			}
		}
	}
}

func TestWaitingChunksKeepWithinTheirRoom(t *testing.T) {
	const chunks, room = 50, 3
	q, most := newQueue(room), int64(0)
	err := relay(q, chunks*particle.ChunkSize, func(take func(particle.Later[particle.Frame])) {
		for range chunks {
			take(particle.Ready(&particle.Frame{}, 1, nil))
			q.changed.L.Lock()
			most = max(most, q.held)
			q.changed.L.Unlock()
		}
	}, func(particle.FrameSource) error { return nil })
	if enginetest.Check(t, errors.Join(err, q.close())); most > room || q.held != 0 {
		t.Errorf("up to %d were held, and %d still are", most, q.held)
	}
}

func TestASpeciesCalledTypeHasItsOwnColumnInTheDump(t *testing.T) {
	for species, want := range map[string]string{"{type={}}": "type_", "{type={}, type_={}}": "type__ type_"} {
		w := newWriter(t, "species="+species, "output.formats=[lammps]")
		enginetest.Check(t, errors.Join(w.Frame(model.Clock{}, exportOf(noisyFrame(w.model)), nil), w.Close()))
		if text, err := os.ReadFile(w.folder.Path(trajectoryFile)); !strings.Contains(string(text), "ITEM: ATOMS id type x y z vx vy vz density "+want+"\n") {
			t.Errorf("got %v: %.300s", err, text)
		}
	}
}
