package geometry

import (
	"slices"

	"sdpd/internal/input/casefile"
	"sdpd/internal/model/noise"
	"sdpd/internal/model/particle"
)

// A mask is a picture that is solid where it is dark.
type mask struct{ *stretched }

func (m *Model) newMask(keys *casefile.Picture) (drawing, error) {
	p, err := m.decode(keys)
	if err != nil || keys.Threshold != nil {
		return mask{p}, err
	}
	doubt, err := p.pixels.Balance()
	if err != nil {
		return nil, m.Problem(keys.Table+".image", "%s %v", keys.Files[0].Source, err)
	}
	if doubt != "" {
		p.caution("shades", "%s %s; set %s.threshold to choose", keys.Files[0].Source, doubt, keys.Table)
	}
	return mask{p}, nil
}

// level is the shade less a half, so its zero follows the picture's edges and smooths their steps.
func (k mask) level(x particle.Vector) float64 {
	// The middle sample breaks the tie on a straight edge.
	middle := k.pixels.Shade(k.pixelAt(x[0], 0), k.pixelAt(x[1], 1), k.pixelAt(x[2], 2))
	return (samples*samples*k.sampleAt(x)+middle)/(samples*samples+1) - 0.5
}

func (k mask) advice() string {
	return "in " + k.keys.Files[0].Source + " " + k.pixels.Range() + ", and the keys threshold and invert choose which are solid"
}

// cautionOfLostParts looks for pixels that no site nearby stands for. A sharp corner
// loses its tip, and so has some leeway.
func (k mask) cautionOfLostParts(owner int8, owners []int8) {
	m, background := k.box, k.background()
	isSolid, isOther := func(o int8) bool { return o != fluidSite }, func(o int8) bool { return o != owner }
	thin, faint, closed := false, false, false
	for site, o := range owners {
		cell := m.SiteCell(site)
		if cell[2] > 0 && k.pixels.Size[2] == 1 {
			return
		}
		least, mean, most := k.shadesIn(cell)
		switch x := m.SitePosition(site); {
		case !closed && o == owner && most > 0.5 && !m.anyNear(owners, cell, 1, isOther):
			closed = true
			k.caution("gap", "a gap at %s is too thin for the spacing, and vanishes into the solid; lower domain.spacing, or clean the picture", m.Describe(x))
		case o != fluidSite:
		case least < 0.5:
			if !thin && !m.anyNear(owners, cell, 2, isSolid) {
				thin = true
				k.caution("thin", "a part at %s is too thin for the spacing, and vanishes; lower domain.spacing, or clean the picture", m.Describe(x))
			}
		case !faint && (mean < 0.9*background || least < 0.7*background) && !m.anyNear(owners, cell, 2, isSolid):
			faint = true
			k.caution("faint", "a part at %s is too %s to be solid, and vanishes; set %s.threshold to choose",
				m.Describe(x), map[bool]string{false: "light", true: "dark"}[k.keys.Invert], k.keys.Table)
		}
	}
}

// background is the median shade of the fluid's pixels, since a scan's paper is not white.
func (k mask) background() float64 {
	size, shades := k.pixels.Size, []float64{1}
	for i := range 1024 {
		share := noise.Spread(i)
		n := int(share * float64(size[0]*size[1]*size[2]))
		if shade := k.pixels.Shade(n%size[0], n/size[0]%size[1], n/(size[0]*size[1])); shade >= 0.5 {
			shades = append(shades, shade)
		}
	}
	slices.Sort(shades)
	return shades[len(shades)/2]
}

// shadesIn covers every pixel that touches a site's cell.
func (k mask) shadesIn(cell [3]int) (least, mean, most float64) {
	var first, end [3]int
	for a, pixels := range k.pixels.Size {
		sites := k.box.Domain.Sites[a]
		first[a], end[a] = cell[a]*pixels/sites, ((cell[a]+1)*pixels+sites-1)/sites
	}
	least = 1
	for z := first[2]; z < end[2]; z++ {
		for y := first[1]; y < end[1]; y++ {
			for x := first[0]; x < end[0]; x++ {
				shade := k.pixels.Shade(x, y, z)
				least, mean, most = min(least, shade), mean+shade, max(most, shade)
			}
		}
	}
	return least, mean / float64((end[0]-first[0])*(end[1]-first[1])*(end[2]-first[2])), most
}
