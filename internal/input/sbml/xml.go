// Package sbml reads SBML Levels 2 and 3. What it cannot run right, it refuses by name.
package sbml

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"sdpd/internal/input"
)

// The limits on a file.
const (
	MaxBytes    = 16 << 20
	maxDepth    = 256
	maxElements = 500_000
)

type element struct {
	name       xml.Name
	attributes []xml.Attr
	children   []*element
	text       string
	line       int
}

func (e *element) errorf(format string, args ...any) error {
	return fmt.Errorf("%d: %s", e.line, fmt.Sprintf(format, args...))
}

func (e *element) unsupported(feature string) error {
	return e.errorf("the model uses %s, which sdpd does not support", feature)
}

func (e *element) attribute(name string) (value string, found bool) {
	for _, a := range e.attributes {
		if a.Name.Local == name && (a.Name.Space == "" || a.Name.Space == e.name.Space) {
			return strings.TrimSpace(a.Value), true
		}
	}
	return "", false
}

func (e *element) get(name string) string {
	value, _ := e.attribute(name)
	return value
}

func isTrue(text string) bool { return text == "true" || text == "1" }

// child is nil if there is none, or if e is nil.
func (e *element) child(name string) *element {
	if e != nil {
		for _, c := range e.children {
			if c.name.Local == name {
				return c
			}
		}
	}
	return nil
}

// list gives the items of a listOf element.
func (e *element) list(name string) []*element {
	if holder := e.child(name); holder != nil {
		return holder.children
	}
	return nil
}

// parseXML drops notes and annotations. Go's decoder knows no entities but XML's
// own five, so it never opens another file.
func parseXML(data []byte) (*element, error) {
	text, _, err := input.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("1: %w", err)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	open, elements := []*element{{}}, 0
	var texts [maxDepth + 2][]byte
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax := new(*xml.SyntaxError); errors.As(err, syntax) {
			return nil, fmt.Errorf("%d: malformed XML: %s", (*syntax).Line, (*syntax).Msg)
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fmt.Errorf("%d: malformed XML: %w", line, err)
		}
		top := open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			e := &element{name: t.Name, attributes: t.Attr, line: line}
			if elements++; len(open) > maxDepth || elements > maxElements {
				return nil, e.errorf("the file passes the limit of %d elements, nested %d deep", maxElements, maxDepth)
			}
			if local := t.Name.Local; local == "sep" {
				texts[len(open)-1] = append(texts[len(open)-1], " | "...)
			} else if local != "notes" && !strings.HasPrefix(local, "annotation") {
				top.children = append(top.children, e)
			}
			texts[len(open)], open = nil, append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
			top.text = strings.TrimSpace(string(texts[len(open)]))
		case xml.CharData:
			texts[len(open)-1] = append(texts[len(open)-1], t...)
		}
	}
	if len(open[0].children) != 1 || open[0].children[0].name.Local != "sbml" {
		return nil, errors.New("1: this is not SBML: the file must hold one <sbml> element")
	}
	return open[0].children[0], nil
}
