package validate

import "strings"

// plainBox is the fluid of the paper with no species.
const plainBox source = `
domain = { size = [10, 10], spacing = 0.2 }
time.end = 1000
`

func walled(axis string) []string {
	return []string{"boundary." + axis + "_min.type=wall", "boundary." + axis + "_max.type=wall"}
}

const paperScheme = "fluid.scheme=sdpd"

// schemes are the overrides for a flow that both must get right.
var schemes = []string{"fluid.scheme=shifted", paperScheme}

func nameOf(scheme string) string { return strings.TrimPrefix(scheme, "fluid.scheme=") + " scheme" }
