package casefile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// A table hands out its values by type. It writes each default into the
// document, and remembers what was asked for, so the rest is known to be unknown.
type table struct {
	*reader
	path  string
	node  *node
	asked []string
}

func (r *reader) newTable(path string, n *node) *table {
	r.places[path] = n
	if n.kind != tableKind {
		r.fail(path, "must be a table, written [%s]", path)
		n = &node{}
	}
	t := &table{reader: r, path: path, node: n}
	r.tables = append(r.tables, t)
	return t
}

func (t *table) key(name string) string {
	if t.path == "" {
		return name
	}
	return t.path + "." + name
}

// get returns the value at a key, or else stores and returns the fallback.
func (t *table) get(name string, fallback *node) *node {
	t.asked = append(t.asked, name)
	n := t.node.child(name)
	if n == nil && fallback != nil {
		fallback.name = name
		n = t.node.add(fallback)
	}
	t.places[t.key(name)] = n
	return n
}

func (t *table) has(name string) bool { return t.get(name, nil) != nil }

// require reports a key that is missing.
func (t *table) require(name, example string) {
	if !t.has(name) {
		t.fail(t.key(name), "is missing; write, for example, %s = %s", name, example)
	}
}

func (t *table) reportUnknownKeys() {
	known := slices.Compact(slices.Sorted(slices.Values(t.asked)))
	for _, n := range t.node.children {
		if _, found := slices.BinarySearch(known, n.name); !found && len(t.problems) < 100 {
			t.places[t.key(n.name)] = n
			t.fail(t.key(n.name), "unknown key%s", t.suggestKey(n.name, known))
		}
	}
}

func (t *table) suggestKey(name string, known []string) string {
	suggestion := input.Suggest(name, known)
	if !strings.HasSuffix(suggestion, "?") {
		for _, other := range t.tables {
			if other.path != "" && other.path != "units" && slices.Contains(other.asked, name) {
				return fmt.Sprintf("; did you mean %s?", other.key(name))
			}
		}
	}
	return suggestion
}

func (t *table) table(name string) *table { return t.newTable(t.key(name), t.get(name, &node{})) }

// list reads a list of tables, of which there may be most.
func (t *table) list(name string, most int) []*table {
	n := t.get(name, nil)
	if n == nil {
		return nil
	}
	if n.kind != listKind {
		t.fail(t.key(name), "must be a list of tables, each written [[%s]]", name)
		return nil
	}
	if len(n.children) > most {
		t.fail(t.key(name), "there are %d, and the limit is %d", len(n.children), most)
		return nil
	}
	tables := make([]*table, len(n.children))
	for i, item := range n.children {
		tables[i] = t.newTable(itemKey(t.key(name), i), item)
	}
	return tables
}

func itemKey(key string, i int) string { return fmt.Sprintf("%s[%d]", key, i+1) }

func numberNode(value float64) *node {
	return &node{kind: bareKind, text: strconv.FormatFloat(value, 'g', -1, 64)}
}

func (t *table) text(name, fallback string) string {
	n := t.get(name, &node{kind: stringKind, text: fallback})
	if n.kind == tableKind || n.kind == listKind {
		t.fail(t.key(name), "must be text in quotes")
	}
	return n.text
}

// label is text that is only shown. A saved case is UTF-8, which an override or a file's name need not be.
func (t *table) label(name, fallback string) string {
	text := strings.ToValidUTF8(t.text(name, fallback), "\uFFFD")
	t.get(name, nil).text = text
	return text
}

func fixedWord(text string) string {
	return strings.ToLower(strings.TrimSpace(strings.Map(input.Plain, text)))
}

// choose checks a fixed word, in any letter case.
func (r *reader) choose(key, text string, choices []string) string {
	word := fixedWord(text)
	if !slices.Contains(choices, word) {
		r.fail(key, "unknown choice %s; the choices are %s", input.Quote(text), strings.Join(choices, ", "))
		return choices[0]
	}
	return word
}

// word reads one of the choices, of which the first is the default.
func (t *table) word(name string, choices ...string) string {
	word := t.choose(t.key(name), t.text(name, choices[0]), choices)
	t.record(t.key(name), word)
	return word
}

// items reads a list, for which a lone value may stand.
func (t *table) items(name string, fallback []string) []string {
	list := &node{kind: listKind}
	for _, text := range fallback {
		list.add(&node{kind: stringKind, text: text})
	}
	n := t.get(name, list)
	if n.kind != listKind {
		return SplitList(t.text(name, ""))
	}
	texts := make([]string, len(n.children))
	for i, item := range n.children {
		texts[i] = item.text
	}
	return texts
}

func (t *table) flag(name string) bool {
	t.get(name, &node{kind: bareKind, text: "false"})
	return t.word(name, "false", "true") == "true"
}

// isAuto reports whether a key is "auto", which is its default.
func (t *table) isAuto(name string) bool {
	auto := fixedWord(t.get(name, &node{kind: stringKind, text: "auto"}).text) == "auto"
	if auto {
		t.record(t.key(name), "auto")
	}
	return auto
}

func (t *table) formula(name string, fallback float64, allowed uses) *formula.Node {
	return t.parse(t.key(name), t.get(name, numberNode(fallback)), allowed)
}

func (t *table) number(name string, fallback float64) float64 {
	return t.formula(name, fallback, 0).Value
}

func (t *table) positive(name string, fallback float64) float64 {
	value := t.number(name, fallback)
	if value <= 0 {
		t.fail(t.key(name), "must be positive, not %g", value)
		return fallback
	}
	return value
}

func (t *table) notNegative(name string, fallback float64) float64 {
	value := t.number(name, fallback)
	if value < 0 {
		t.fail(t.key(name), "must not be negative, and is %g", value)
		return fallback
	}
	return value
}

// whole reads a whole number. The default is 1.
func (t *table) whole(name string, least, most int64) int64 {
	const fallback = 1
	value := t.number(name, fallback)
	if value != math.Trunc(value) || value < float64(least) || value > float64(most) {
		t.fail(t.key(name), "must be a whole number from %d to %d, not %g", least, most, value)
		return fallback
	}
	return int64(value)
}

// vector reads a component an axis. The default is 0.
func (t *table) vector(name string, allowed uses) [3]*formula.Node {
	zeros := &node{kind: listKind}
	for range t.Domain.Dim {
		zeros.add(numberNode(0))
	}
	zero := formula.Constant(0)
	vector := [3]*formula.Node{zero, zero, zero}
	n := t.get(name, zeros)
	if n.kind != listKind || len(n.children) != t.Domain.Dim {
		hint := ""
		if len(n.children) > t.Domain.Dim {
			hint = "; is one of its commas a decimal comma?"
		} else if len(n.children) == 2 {
			hint = "; the case is 3D, since domain.size has three lengths: is one of its commas a decimal comma?"
		}
		t.fail(t.key(name), "must be a list of %d components, one an axis%s", t.Domain.Dim, hint)
		return vector
	}
	for a, item := range n.children {
		vector[a] = t.parse(itemKey(t.key(name), a), item, allowed)
	}
	return vector
}

func (t *table) flagOr(name string, fallback bool) bool {
	if fallback {
		t.get(name, &node{kind: bareKind, text: "true"})
	}
	return t.flag(name)
}

// numbers reads a list of a given length.
func (t *table) numbers(name string, count int) []float64 {
	values, n := make([]float64, count), t.get(name, nil)
	if n.kind != listKind || len(n.children) != count {
		t.fail(t.key(name), "must be a list of %d numbers", count)
		return values
	}
	for i, item := range n.children {
		values[i] = t.parse(itemKey(t.key(name), i), item, 0).Value
	}
	return values
}
