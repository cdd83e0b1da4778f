package bridge

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"slices"

	"sdpd/host"
	"sdpd/internal/input"
)

// fields are those of a simulation, or of a saved frame.
type fields interface {
	Fields() []string
	Field(name string) ([]float64, error)
	Grid(name string) (*host.Grid, error)
}

// A lattice is a grid's shape and first site, with x last as in NumPy.
type lattice struct {
	Shape   []int     `json:"shape"`
	First   []float64 `json:"first"`
	Spacing float64   `json:"spacing"`
}

// unknownName marks the error of a look-up, which in Python is a KeyError too.
type unknownName struct{ error }

func (u unknownName) Unwrap() error { return u.error }

// lookUp leaves the fault of a file as it is.
func lookUp(err error) error {
	if problem, bad := errors.AsType[input.Problem](err); bad && problem.File == "" {
		return unknownName{err}
	}
	return err
}

func answerAbout(f fields, r request) (reply, error) {
	switch r.Do {
	case "fields":
		return reply{Result: f.Fields()}, nil
	case "field":
		values, err := f.Field(r.Name)
		return reply{values: values}, lookUp(err)
	case "grid":
		g, err := f.Grid(r.Name)
		if err != nil {
			return reply{}, lookUp(err)
		}
		l := lattice{g.Sites[:g.Dim], g.First[:g.Dim], g.Spacing}
		slices.Reverse(l.Shape)
		slices.Reverse(l.First)
		return reply{Result: l, values: g.Values}, nil
	}
	return reply{}, fmt.Errorf("there is no request %q", r.Do)
}

// tableReply has the names, and one column after another.
func tableReply(s *host.Series, err error) (reply, error) {
	if err != nil {
		return reply{}, err
	}
	a := reply{Result: s.Names()}
	for _, name := range s.Names() {
		column, _ := s.Column(name) // it has its own names
		a.values = append(a.values, column...)
	}
	return a, nil
}

func pictureReply(picture image.Image, err error) (reply, error) {
	var file bytes.Buffer
	if err == nil {
		err = png.Encode(&file, picture)
	}
	return reply{rest: file.Bytes()}, err
}
