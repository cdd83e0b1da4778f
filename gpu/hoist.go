//go:build cgo && !darwin

package gpu

import (
	"fmt"
	"regexp"
	"strings"
)

// hoistedSuffix ends the name of a uniform that has left its own to a variable.
const hoistedSuffix = "BeforeHoisting"

var scalarUniforms = regexp.MustCompile(`(?m)^uniform (float|uint) ([\w, ]+);`)

// hoistUniforms has a shader read each number once, before it branches. Inside a branch
// llvmpipe gathers a uniform lane by lane. A plain copy would be undone by the compiler,
// so the value goes there and back through another type.
func hoistUniforms(source string) string {
	copies := map[string]string{"float": "uintBitsToFloat(floatBitsToUint(%s))", "uint": "uint(int(%s))"}
	return scalarUniforms.ReplaceAllStringFunc(source, func(line string) string {
		parts := scalarUniforms.FindStringSubmatch(line)
		var hoisted strings.Builder
		for name := range strings.SplitSeq(parts[2], ",") {
			uniform := strings.TrimSpace(name) + hoistedSuffix
			fmt.Fprintf(&hoisted, "uniform %s %s; %[1]s %[3]s = %s; ", parts[1], uniform, name, fmt.Sprintf(copies[parts[1]], uniform))
		}
		return hoisted.String()
	})
}
