package casefile

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sdpd/internal/input/picture"
)

// Picture is a key image, with the keys that say how to read it.
type Picture struct {
	Table     string        // the one that has the keys
	Files     []*Attachment // the slices, from low z to high
	Invert    bool
	Threshold *float64
}

// imageName stands, in a species' starting value, for the shade of its picture.
const imageName = "image"

func (t *table) picture() *Picture {
	p := &Picture{Table: t.path, Invert: t.has("invert") && t.flag("invert")}
	if t.has("threshold") {
		p.Threshold = new(t.number("threshold", 0))
	}
	n := t.get("image", nil)
	items := n.children
	if n.kind != listKind {
		items = []*node{n}
	}
	if len(items) == 0 || slices.ContainsFunc(items, func(item *node) bool { return strings.TrimSpace(item.text) == "" }) {
		t.fail(t.key("image"), `must name a file, a folder, a pattern such as "slices/*.tif", or a list of files`)
		return p
	}
	var paths []string
	for _, item := range items {
		paths = append(paths, t.slicesAt(t.pathOf(item))...)
	}
	switch key := t.key("image"); {
	case t.failed(key):
	case len(paths) > picture.MaxSlices:
		t.fail(key, "names %d slices, and the limit is %d", len(paths), picture.MaxSlices)
	case strings.EqualFold(filepath.Ext(paths[0]), ".stl"):
		t.fail(key, "%s is no picture; a solid names it with the key stl", paths[0])
	default:
		p.Files = t.attach("image", paths, picture.MaxBytes)
	}
	return p
}

func isPictureName(name string) bool {
	return slices.Contains(picture.Endings, strings.ToLower(filepath.Ext(name)))
}

// slicesAt finds the pictures of a folder or of a pattern with *, in the order of their numbers.
func (t *table) slicesAt(path string) []string {
	folder, matches := path, isPictureName
	if pattern := filepath.Base(path); strings.Contains(pattern, "*") {
		folder, matches = filepath.Dir(path), regexp.MustCompile("(?i)^"+strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "*")), `\*`, ".*")+"$").MatchString
	}
	names, err := t.disk.list(folder)
	if err != nil {
		return []string{path} // a file, or else reading it tells what is wrong
	}
	// macOS leaves a hidden twin beside each file on a stick.
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name[0] == '.' || !matches(name) })
	if len(names) == 0 {
		t.fail(t.key("image"), "there is no picture at %s", path)
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(sortKey(a), sortKey(b)), cmp.Compare(a, b)) })
	if i := firstOutOfStep(names); i > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: %s follows %s, out of step with the other slices; is one missing, or no slice? A list of files is taken as it is",
			t.key("image"), names[i], names[i-1]))
	}
	for i, name := range names {
		names[i] = filepath.Join(folder, name)
	}
	return names
}

var digits = regexp.MustCompile(`\d+`)

// sortKey puts slice2 before slice10.
func sortKey(name string) string {
	return digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string { return fmt.Sprintf("%020s", number) })
}

// firstOutOfStep finds a name that breaks a numbered series, or gives 0.
func firstOutOfStep(names []string) int {
	form := func(i int) string { return digits.ReplaceAllString(strings.ToLower(names[i]), "0") }
	step := func(i int) int { // of the first number that changes
		before, after := digits.FindAllString(names[i-1], -1), digits.FindAllString(names[i], -1)
		for k := range min(len(before), len(after)) {
			from, _ := strconv.Atoi(before[k])
			if to, _ := strconv.Atoi(after[k]); to != from {
				return to - from
			}
		}
		return 0
	}
	for i := 1; i < len(names); i++ {
		if form(i) != form(0) || step(i) != step(1) {
			return i
		}
	}
	return 0
}
