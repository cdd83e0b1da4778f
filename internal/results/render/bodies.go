package render

import (
	"image/color"

	"sdpd/internal/model/bodies"
	"sdpd/internal/model/particle"
)

// A body is darker where its own x is positive, so that it can be seen to turn.
var bodyBack, bodyFront, bodyRim = color.RGBA{226, 226, 226, 255}, color.RGBA{128, 128, 128, 255}, color.RGBA{64, 64, 64, 255}

// findBodies takes up their places in the engine's present state.
func (p *Painter) findBodies() error {
	state, err := p.model.BodiesOf(p.engine)
	p.bodies = p.model.BodyFinder(state)
	return err
}

// overBodies paints the body at a point, if any, over a pixel's colour.
func (p *Painter) overBodies(colour color.RGBA, x particle.Vector, pixel float64) color.RGBA {
	if p.bodies == nil {
		return colour
	}
	body, depth := p.bodies.Nearest(x, bodies.None)
	if body == bodies.None || depth > pixel/2 {
		return colour
	}
	k := p.bodies.KindOf(body)
	cover := func(beyond float64) float64 { return max(0, min(1, 0.5+beyond/pixel)) }
	face := blend(bodyBack, bodyFront, cover(p.bodies.Own(body, x).X+k.Pivot.X))
	rim := min(pixel, k.Width()/30)
	return blend(colour, blend(bodyRim, face, cover(-depth-rim)), cover(-depth))
}
