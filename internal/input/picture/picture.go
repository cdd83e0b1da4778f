// Package picture reads PNG, TIFF, JPEG and BMP files, alone or as a stack of
// slices, into shades from 0 for black to 1 for white.
package picture

import (
	"errors"
	"fmt"
	"math"
)

// The limits on a stack.
const (
	MaxBytes  = 512 << 20 // of all its files
	MaxSlices = 4096

	maxSlicePixels = 64 << 20
	maxPixels      = 256 << 20
)

// File is a picture, or a TIFF with a page a slice.
type File struct {
	Name string
	Data []byte
}

// Stack is one or more slices of one size.
type Stack struct {
	Size     [3]int // in pixels along x, y and z
	Warnings []string

	slices []slice
	// These are pixel values, as an image editor shows them.
	top, darkest, lightest float64
	black, white           float64

	sharp    bool // shades are 0 below white, and else 1
	inverted bool
}

// A slice gives each pixel as a share of top, the largest value of its format.
// Signed and floating-point formats have no such value, and take 1.
type slice struct {
	width, height int
	top           float64
	at            func(column, row int) float64
}

// Read decodes the slices of the files, in their order. An error begins with a file's name.
func Read(files []File) (*Stack, error) { return read(files, maxSlicePixels, maxPixels) }

func read(files []File, mostInSlice, mostInAll int) (*Stack, error) {
	s := &Stack{}
	for _, file := range files {
		d := decoder{admit: func(width, height int) error { return s.admit(width, height, mostInSlice, mostInAll) }, add: s.add}
		if err := d.decode(file.Data); err != nil {
			return nil, fmt.Errorf("%s %w", file.Name, err)
		}
		if d.warning != "" && s.Warnings == nil {
			s.Warnings = []string{file.Name + " " + d.warning}
		}
	}
	if err := s.measureRange(); err != nil {
		return nil, fmt.Errorf("%s %w", files[0].Name, err)
	}
	return s, nil
}

// admit is asked before a slice takes any memory.
func (s *Stack) admit(width, height, mostInSlice, mostInAll int) error {
	switch pixels := float64(width) * float64(height); {
	case width < 1 || height < 1:
		return errors.New("has no pixels")
	case pixels > float64(mostInSlice):
		return fmt.Errorf("has %d by %d pixels, and the limit is %d in all", width, height, mostInSlice)
	case len(s.slices) == MaxSlices:
		return fmt.Errorf("takes the stack past the limit of %d slices", MaxSlices)
	case pixels*float64(len(s.slices)+1) > float64(mostInAll):
		return fmt.Errorf("takes the stack past the limit of %d pixels; scale it down", mostInAll)
	}
	return nil
}

func (s *Stack) add(next slice) error {
	switch {
	case s.slices == nil:
	case next.width != s.Size[0] || next.height != s.Size[1]:
		return fmt.Errorf("has a slice of %d by %d pixels, and the first has %d by %d", next.width, next.height, s.Size[0], s.Size[1])
	case (next.top == 1) != (s.top == 1):
		return errors.New("has another kind of number in its pixels than the first slice; save all alike")
	}
	s.slices, s.top = append(s.slices, next), max(s.top, next.top)
	s.Size = [3]int{next.width, next.height, len(s.slices)}
	return nil
}

// measureRange also settles what white is, since masks of 0 and 1 and the 12 bits
// of a camera are saved in formats that could hold more.
func (s *Stack) measureRange() error {
	least, most := math.Inf(1), math.Inf(-1)
	for _, slice := range s.slices {
		for row := range slice.height {
			for column := range slice.width {
				share := slice.at(column, row)
				least, most = min(least, share), max(most, share)
			}
		}
	}
	if math.IsNaN(most-least) || math.IsInf(most-least, 0) {
		return errors.New("has pixels that are not finite numbers")
	}
	s.darkest, s.lightest = s.value(least), s.value(most)
	s.white = s.lightest
	if s.darkest < 0 {
		if s.black = s.darkest; s.white == s.black {
			s.white = 0
		}
		return nil
	}
	if s.lightest == 1<<10-1 || s.lightest == 1<<14-1 {
		return nil
	}
	for _, white := range []float64{1, 1<<8 - 1, 1<<12 - 1, 1<<16 - 1} {
		if s.lightest <= white {
			s.white = white
			break
		}
	}
	return nil
}

// value undoes the rounding of a share, so that whole pixel values compare as such.
func (s *Stack) value(share float64) float64 {
	if s.top == 1 {
		return share
	}
	return math.Floor(share*s.top*1e6+0.5) / 1e6
}

// Shade is that of a pixel. y counts from the bottom row.
func (s *Stack) Shade(x, y, z int) float64 {
	var shade float64
	if value := s.value(s.slices[z].at(x, s.Size[1]-1-y)); !s.sharp {
		shade = (value - s.black) / (s.white - s.black)
	} else if value >= s.white {
		shade = 1
	}
	if s.inverted {
		return 1 - shade
	}
	return shade
}

// Invert swaps dark and light.
func (s *Stack) Invert() { s.inverted = !s.inverted }
