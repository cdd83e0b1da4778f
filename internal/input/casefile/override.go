package casefile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sdpd/internal/input"
)

// applyOverride sets key=value. The value is TOML, or else a string, so that a
// formula needs no second pair of quotes. Items of lists count from 1.
func applyOverride(root *node, override string) error {
	key, text, found := strings.Cut(override, "=")
	path := strings.Split(strings.NewReplacer("[", ".", "]", "", `"`, "").Replace(strings.TrimSpace(key)), ".")
	if !found || slices.Contains(path, "") || len(path) > maxBrackets {
		return errors.New("write it as key=value, such as fluid.kT=0.025")
	}
	n := root
	for _, name := range path {
		var err error
		if n, err = stepInto(n, norm.NFC.String(name)); err != nil {
			return err
		}
	}
	value := overrideValue(strings.TrimSpace(text), 0)
	value.name = n.name
	*n = *value
	markOverride(n)
	return nil
}

func stepInto(n *node, name string) (*node, error) {
	switch n.kind {
	case listKind:
		index, err := strconv.Atoi(name)
		if err != nil || index < 1 || index > len(n.children) {
			return nil, fmt.Errorf("%s is a list, whose items are numbered 1 to %d", n.name, len(n.children))
		}
		return n.children[index-1], nil
	case tableKind:
		if next := n.child(name); next != nil {
			return next, nil
		}
		if _, err := strconv.Atoi(name); err == nil {
			return nil, fmt.Errorf("the case has no list %s; set the whole list", input.Quote(n.name))
		}
		return n.add(&node{name: name, override: true}), nil
	default:
		return nil, fmt.Errorf("%s is a value, not a table", input.Quote(n.name))
	}
}

func overrideValue(text string, depth int) *node {
	if document, err := parseDocument("", "value = "+text); err == nil && len(document.children) == 1 {
		return document.children[0]
	}
	// A shell strips the quotes from ["csv", "png"].
	if depth == 0 && strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		list := &node{kind: listKind}
		for _, item := range SplitList(text[1 : len(text)-1]) {
			list.add(overrideValue(item, depth+1))
		}
		return list
	}
	return &node{kind: stringKind, text: text}
}

// SplitList cuts text at the commas that stand outside brackets and quotes.
func SplitList(text string) []string {
	var items []string
	depth, start, quoted := 0, 0, false
	for i, r := range text {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == ',' && depth == 0:
			items, start = append(items, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(items, strings.TrimSpace(text[start:]))
}

func markOverride(n *node) {
	n.line, n.override = 0, true
	for _, child := range n.children {
		markOverride(child)
	}
}
