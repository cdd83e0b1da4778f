package compute

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"sdpd/internal/input/casefile"
	"sdpd/internal/input/formula"
	"sdpd/internal/model/bodies"
	"sdpd/internal/model/geometry"
	"sdpd/internal/model/particle"
)

// What is fixed of the bodies: long tables in a buffer, and the rest as constants of the shaders.

// overlapScale keeps the eighth power of an overlap within float32.
const overlapScale = 100

// places are the first texels of each table.
type places struct {
	shapes, points []int // by kind
	members, end   int
}

func tablePlaces(set *bodies.Set) (p places) {
	for _, k := range set.Kinds {
		p.shapes, p.points = append(p.shapes, p.end), append(p.points, p.end+len(k.Depths))
		p.end += len(k.Depths) + len(k.Points)
	}
	p.members, p.end = p.end, p.end+2*len(set.Members)
	return p
}

func (w *writer) bodyTableWords() []uint32 {
	words := make([]uint32, 0, 4*w.bodyTexels)
	add := func(v r3.Vec, last uint32) {
		words = append(words, bits(v.X/w.length), bits(v.Y/w.length), bits(v.Z/w.length), last)
	}
	for _, k := range w.Rigid.Kinds {
		for node := range k.Depths {
			for _, corner := range []int{0, 1, k.Nodes[0], k.Nodes[0] + 1} {
				words = append(words, bits(float64(k.Depths[min(node+corner, len(k.Depths)-1)])/w.length))
			}
		}
		for _, point := range k.Points {
			add(point, 0)
		}
	}
	for _, member := range w.Rigid.Members {
		add(member.Offset, uint32(member.Body))
		add(r3.Scale(member.Depth, member.Normal), bits(member.Curvature*w.length))
	}
	return words
}

func (w *writer) bodySettings(d *defines) {
	d.flag("BODIES", w.Rigid != nil)
	d.flag("BODY_EXCHANGES", w.Rigid.Exchanges())
	d.text("MOBILE_PARTICLES", fmt.Sprint(w.Mobile, "u"))
	d.whole("FIRST_BODY", w.FirstBody())
	if w.Rigid == nil {
		return
	}
	d.flag("GAUGES_BODIES", w.GaugesBodies())
	d.condition("SLIPS", w.slips)
	d.text("MEMBERS", fmt.Sprint(w.members, "u"))
	d.whole("KINDS", len(w.Rigid.Kinds))
	d.whole("PIECE", piece)
	d.number("FLOW_BEND", bodies.FlowBend)
	d.number("LEAST_BULGE", bodies.LeastBulge)
	d.number("MOST_BULGE", bodies.MostBulge)
	d.number("LEAST_DEPTH", bodies.LeastDepth)
	d.number("REGAIN", bodies.Regain)
	d.number("CREEP", bodies.Creep)
	d.number("SKIN_DEPTH", bodies.SkinDepth)
	d.number("SLIP_FIRMNESS", bodies.SlipFirmness)
	d.number("CONTACT_GAP", bodies.ContactGap)
	d.number("MAX_OVERLAP", bodies.MaxOverlap)
	d.number("OVERLAP_SCALE", overlapScale)
	d.number("LISTED_WITHIN", w.Rigid.ListedWithin()/w.length)
}

// construct writes a GLSL constructor.
func construct[T any](glslType string, parts []T, write func(T) string) string {
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = write(part)
	}
	return glslType + "(" + strings.Join(texts, ", ") + ")"
}

func plainly[T any](value T) string { return fmt.Sprint(value) }

// bodyConstants writes an array, by kind, of each thing that the shaders know of one.
func (w *writer) bodyConstants() string {
	set, at := w.Rigid, tablePlaces(w.Rigid)
	length := func(value float64) string { return formula.Literal(value / w.length) }
	vector := func(v [3]float64) string { return construct("Vec", v[:w.Dim], length) }
	counts := func(v [3]int) string { return construct("IVec", v[:w.Dim], plainly) }
	matrix := func(m *r3.Mat, unit float64) string {
		return construct("mat3", m.RawMatrix().Data, func(value float64) string { return formula.Literal(value / unit) })
	}
	inertia, buoyed := w.Mass*w.length*w.length, []bool{w.Buoyed(0), w.Buoyed(1), w.Buoyed(2)}
	var code strings.Builder
	fmt.Fprintf(&code, "const int MEMBERS_AT = %d;\nconst IVec BODY_CELLS = %s;\nconst Vec BOX_ORIGIN = %s;\nconst BVec BUOYED = %s;\n",
		at.members, counts(set.Cells()), vector(w.Domain.Origin), construct("BVec", buoyed[:w.Dim], plainly))
	entries := make([][][3]string, len(set.Kinds))
	for i := range set.Kinds {
		k := &set.Kinds[i]
		entries[i] = [][3]string{
			{"int", "SHAPE_AT", plainly(at.shapes[i])}, {"IVec", "SHAPE_NODES", counts(k.Nodes)},
			{"Vec", "SHAPE_LOW", vector(k.Low)}, {"float", "SHAPE_FINENESS", formula.Literal(w.length / k.Step)},
			{"int", "POINTS_AT", plainly(at.points[i])}, {"int", "POINTS", plainly(len(k.Points))},
			{"float", "RADIUS", length(k.Radius)}, {"float", "REACH", length(set.Reach(k))}, {"IVec", "SPAN", counts(set.Span(k))},
			{"Vec", "PIVOT", vector(particle.Array(k.Pivot))}, {"Vec", "CENTRE", vector(particle.Array(k.Centre))},
			{"float", "MASS", formula.Literal(k.Mass / w.Mass)}, {"float", "VOLUME", formula.Literal(k.Volume / w.Volume)},
			{"mat3", "INERTIA", matrix(k.Inertia, inertia)}, {"mat3", "INVERSE_INERTIA", matrix(k.InverseInertia, 1/inertia)},
			{"float", "AREA_SCALE", formula.Literal(k.AreaScale)}, {"float", "GIVE", formula.Literal(k.Give / set.LeastGive())},
			{"bool", "MOVES_FREELY", plainly(!k.Translation.Given)}, {"bool", "TURNS_FREELY", plainly(!k.Rotation.Given)}, {"bool", "KIND_SLIPS", plainly(k.Slips())},
		}
	}
	for n, entry := range entries[0] {
		fmt.Fprintf(&code, "const %s %s[] = %s;\n", entry[0], entry[1], construct(entry[0]+"[]", entries, func(own [][3]string) string { return own[n][2] }))
	}
	return code.String()
}

// bodyDrives writes the formulas of motion. Each is 0 for a kind that has the other of its pair.
func (w *writer) bodyDrives() string {
	var code strings.Builder
	define := func(name string, unit float64, given bool, of func(*casefile.Body) casefile.Freedom) {
		var body strings.Builder
		for i := range w.Bodies {
			if f := of(&w.Bodies[i]); f.Given == given && formula.AnyNotZero(f.Formula[:]) {
				fmt.Fprintf(&body, "\tif (kind == %d)\n%s", i, w.assign("Vec", f.Formula[:], []float64{unit, unit, unit}))
			}
		}
		fmt.Fprintf(&code, "vec3 %s(int kind, Vec x, float t) {\n\tvec3 result = vec3(0.0);\n%s\treturn result;\n}\n", name, body.String())
	}
	translation, rotation := func(b *casefile.Body) casefile.Freedom { return b.Translation }, func(b *casefile.Body) casefile.Freedom { return b.Rotation }
	define("givenVelocity", w.velocity(), true, translation)
	define("givenForce", w.Mass*w.acceleration(), false, translation)
	define("givenSpin", 1/w.time, true, rotation)
	define("givenTorque", w.Mass*w.acceleration()*w.length, false, rotation)
	return code.String()
}

func (w *writer) defineBodies() {
	w.pieces["bodies"], w.pieces["bodyDrives"] = w.bodyConstants, w.bodyDrives
	units := slices.Clone(w.speciesUnits)
	for s, unit := range units {
		units[s] = w.diffusivity() / unit
	}
	w.defineBySurface("Mix", "surfaceSlip", "", units, func(s geometry.Surface) []*formula.Node { return s.Slip })
}
