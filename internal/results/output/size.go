package output

import (
	"math"

	"sdpd/internal/model"
)

// DiskBytes estimates the most that a run adds to its folder from a time on. It takes
// every digit for noise, so plain fields need less.
func DiskBytes(m *model.Model, from float64) int64 {
	count := func(interval float64) float64 {
		return math.Ceil(max(0, m.Time.End-from)/max(interval, m.Time.Step)) + 1
	}
	const digits = 21 // of a number in text, with its separator
	species, moving := float64(len(m.Species)), 0.0
	if m.Moving {
		moving = float64(m.Dim)
	}
	fluid, pixels := float64(m.FluidParticles), 1e6
	if size := m.Render.Size; size != nil {
		pixels = float64(size[0] * size[1])
	}
	line := 20 + float64(m.Dim)*14 + digits*(species+1+1.4*moving)
	perFrame := map[string]float64{
		"vtk": 2000 + fluid*(11+7.5*(species+2*moving)), "csv": fluid * line, "lammps": fluid * (line + 6),
		"grid": 2000 + float64(m.Particles)*7.5*(species+2*moving), "png": pixels, "gif": pixels / 3, "mp4": pixels / 10,
	}
	// A checkpoint is written beside the last one, and a VTK file from its scratch file.
	total := 2*float64(m.Particles)*(8*species+24*moving) + count(m.Output.SeriesEvery)*digits*float64(len(m.SeriesColumns()))
	total += (count(m.Output.SeriesEvery) + count(m.Output.Every)) * digits * float64(m.BodyCount()*len(bodyColumns(m.Dim)))
	for _, format := range m.Output.Formats {
		if total += count(m.Output.Every) * perFrame[format]; format == "vtk" || format == "grid" {
			total += perFrame[format]
		}
	}
	if c := m.Coating; c != nil {
		if total += 32 * float64(len(c.Start.Values)); m.Output.Writes("csv", "vtk", "grid") {
			total += count(m.Output.Every) * float64(len(c.Patches)*len(c.Columns())) * (digits + 16)
		}
	}
	for _, a := range m.Attachments {
		total += float64(a.Open().Size())
	}
	return int64(min(total, 1<<62))
}
