package shaders

import (
	"regexp"
	"slices"
	"strings"
)

// branches follows the conditionals of a source, so that a feature which is off brings no includes and no uniforms.
type branches struct {
	off     map[string]bool // the names defined as 0
	dropped []bool          // for each open conditional
}

var zeroDefine = regexp.MustCompile(`(?m)^#define (\w+) 0$`)

func (b *branches) note(generated string) {
	for _, match := range zeroDefine.FindAllStringSubmatch(generated, -1) {
		b.off[match[1]] = true
	}
}

// keeps reports whether the next line can reach the compiler. Conditionals themselves always do.
func (b *branches) keeps(line string) bool {
	directive, condition, _ := strings.Cut(strings.TrimSpace(line), " ")
	switch last := len(b.dropped) - 1; directive {
	case "#if", "#ifdef", "#ifndef":
		isOff := func(name string) bool { return b.off[name] }
		b.dropped = append(b.dropped, directive == "#if" && !strings.ContainsAny(condition, "|(") && slices.ContainsFunc(strings.Split(condition, " && "), isOff))
	case "#else", "#elif":
		b.dropped[last] = false
	case "#endif":
		b.dropped = b.dropped[:last]
	default:
		return !slices.Contains(b.dropped, true)
	}
	return true
}
