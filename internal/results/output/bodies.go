package output

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"sdpd/internal/base/safefile"
	"sdpd/internal/engine/checkpoint"
	"sdpd/internal/model"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// bodiesEnding is that of a frame's own rows of bodies.csv. Its time need not be one of the series'.
const bodiesEnding = "bodies"

// bodyColumns names those of bodies.csv.
func bodyColumns(dim int) []string {
	return strings.Fields("time id name " + []string{"x y angle vx vy spin", "x y z qw qx qy qz vx vy vz spin_x spin_y spin_z"}[dim-2])
}

// bodyValues gives a body's columns, from x on. They are of the origin of its own frame.
func bodyValues(m *model.Model, body int, b *particle.Body) []float64 {
	x, v := m.Rigid.Origin(body, b)
	if m.Dim == 2 {
		return []float64{x[0], x[1], bodies.Angle(b), v[0], v[1], b.Spin[2]}
	}
	return slices.Concat(x[:], b.Orientation[3:], b.Orientation[:3], v[:], b.Spin[:])
}

// bodyOf undoes bodyValues.
func bodyOf(m *model.Model, body int, values []float64) (b particle.Body) {
	if m.Dim == 2 {
		b.Spin[2] = values[5]
		bodies.SetAngle(&b, values[2])
		m.Rigid.SetOrigin(body, &b, particle.Vector{values[0], values[1]}, particle.Vector{values[3], values[4]})
		return b
	}
	b.Orientation, b.Spin = [4]float64{values[4], values[5], values[6], values[3]}, particle.Vector(values[10:])
	m.Rigid.SetOrigin(body, &b, particle.Vector(values), particle.Vector(values[7:]))
	return b
}

// BodyTable has the rows that bodies.csv would, with each body's id in the place of its name.
func BodyTable(m *model.Model, time float64, state []particle.Body) *Table {
	t := &Table{Names: bodyColumns(m.Dim)}
	t.Columns = make([][]float64, len(t.Names))
	for body := range state {
		for i, value := range append([]float64{time, float64(body), float64(body)}, bodyValues(m, body, &state[body])...) {
			t.Columns[i] = append(t.Columns[i], value)
		}
	}
	return t
}

func writeBodyRows(out io.Writer, m *model.Model, time float64, state []particle.Body) {
	var line []byte
	for body := range state {
		line = fmt.Appendf(line[:0], "%v,%d,%s", time, body, m.Rigid.KindOf(body).Name)
		for _, value := range bodyValues(m, body, &state[body]) {
			line = appendNumber(line, ',', value)
		}
		_, _ = out.Write(append(line, '\n')) // out keeps its error
	}
}

func bodiesLog(m *model.Model, at checkpoint.Header) tableLog {
	t := seriesLog(m, at)
	recent := t.complete
	t.name, t.columns, t.written, t.key, t.lastKey = bodiesFile, bodyColumns(m.Dim), at.Output.BodiesBytes, 0, at.Clock.Time
	t.complete = func(row []float64) bool { return recent(row) && int(row[1]) == m.BodyCount()-1 }
	return t
}

// BodyRows adds a row for each body to bodies.csv.
func (w *Writer) BodyRows(time float64, state []particle.Body) error {
	if w.bodies == nil {
		return nil
	}
	return w.bodies.Append(func(out *bufio.Writer) { writeBodyRows(out, w.model, time, state) })
}

// writeFrameBodies lets a saved frame be drawn again.
func (w *Writer) writeFrameBodies(f frame, state []particle.Body) error {
	if state == nil || !w.model.Output.Writes("vtk", "csv") {
		return nil
	}
	return safefile.Write(w.path(f, bodiesEnding), func(out *bufio.Writer) error {
		_, err := fmt.Fprintln(out, strings.Join(bodyColumns(w.model.Dim), ","))
		writeBodyRows(out, w.model, f.Time, state)
		return err
	})
}

// readFrameBodies gives nil for a case with none.
func readFrameBodies(dir string, m *model.Model, frame int) (state []particle.Body, err error) {
	if m.Rigid == nil {
		return nil, nil
	}
	r, err := openCSV(framePath(dir, frame, bodiesEnding), 0)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if r.textColumn = "name"; !slices.Equal(r.names, bodyColumns(m.Dim)) {
		return nil, r.problem("does not name the columns %s", strings.Join(bodyColumns(m.Dim), ", "))
	}
	for body := range m.BodyCount() {
		if !r.next() {
			return nil, cmp.Or(r.err, damaged(r.path, "it has %d bodies, and the case has %d", body, m.BodyCount()))
		}
		state = append(state, bodyOf(m, body, r.values[3:]))
		if b := &state[body]; r.values[1] != float64(body) || math.IsNaN(b.Position[0]+b.Position[1]+b.Position[2]+b.Velocity[0]+b.Velocity[1]+b.Velocity[2]) {
			return nil, r.problem("is not a state of body %d; the rows must all be there, sorted by id", body)
		}
	}
	return state, nil
}
