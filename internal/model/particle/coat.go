package particle

import "slices"

// Coat is all that an engine needs to go on with the surface species: some lanes of numbers for each patch.
type Coat struct {
	Lanes   []string `json:"lanes"` // the surface species come first
	Patches int      `json:"patches"`
	Places  uint32   `json:"places"` // a checksum of the patches' sites
	// Values has each patch's lanes in turn. Residual is as in a State.
	Values   []float64 `json:"-"`
	Residual []float64 `json:"-"`
}

// Of shares the lanes of a patch.
func (c *Coat) Of(patch int) []float64 { return c.Values[patch*len(c.Lanes):][:len(c.Lanes)] }

// Lane gives the true value on each patch.
func (c *Coat) Lane(lane int) []float64 {
	values := make([]float64, c.Patches)
	for patch := range values {
		values[patch] = c.Values[patch*len(c.Lanes)+lane] + c.Residual[patch*len(c.Lanes)+lane]
	}
	return values
}

// SetLane replaces the value on each patch.
func (c *Coat) SetLane(lane int, values []float64) {
	for patch, value := range values {
		c.Values[patch*len(c.Lanes)+lane], c.Residual[patch*len(c.Lanes)+lane] = value, 0
	}
}

// Clone copies the coat.
func (c *Coat) Clone() *Coat {
	return &Coat{c.Lanes, c.Patches, c.Places, slices.Clone(c.Values), slices.Clone(c.Residual)}
}
