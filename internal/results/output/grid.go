package output

import (
	"fmt"
	"strings"

	"sdpd/internal/model"
	"sdpd/internal/model/particle"
	"sdpd/internal/results/field"
)

const vtiLayout = `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
<ImageData WholeExtent="%s" Origin="%v %v %v" Spacing="%v %[5]v %[5]v">
<FieldData>
<DataArray Name="TimeValue" type="Float64" NumberOfTuples="1" NumberOfComponents="1" format="ascii">%v</DataArray>
</FieldData>
<Piece Extent="%[1]s">
<PointData>
%[7]s</PointData>
</Piece>
</ImageData>
` + vtuDataStart

// A gridSink writes the fields on the lattice's sites, as a VTK image.
type gridSink struct {
	*vtuSink
	gridder *field.Gridder
}

func newGridSink(w *Writer, f frame) (sink, error) {
	m := f.model
	image := &vtuSink{path: w.path(f, "vti"), points: m.Particles, arrays: gridArrays(m), scratch: scratch{path: w.folder.Path(gridScratchFile)}}
	image.layout = func(tags []string) string {
		d, first := m.Domain, m.Absolute(m.SitePosition(0))
		extent := fmt.Sprintf("0 %d 0 %d 0 %d", d.Sites[0]-1, d.Sites[1]-1, d.Sites[2]-1)
		return fmt.Sprintf(vtiLayout, extent, first[0], first[1], first[2], d.Spacing, f.Time, strings.Join(tags, ""))
	}
	return gridSink{image, field.NewGridder(m, image.add)}, nil
}

func gridArrays(m *model.Model) []*vtuArray {
	return append(fieldArrays(m), scalarArray("pressure", func(f *particle.Frame) []float64 { return field.Pressures(m, f) }))
}

func (g gridSink) add(chunk *particle.Frame) error { return g.gridder.Add(chunk) }

func (g gridSink) Commit() error {
	if err := g.gridder.Finish(); err != nil {
		return err
	}
	return g.vtuSink.Commit()
}
