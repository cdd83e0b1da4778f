package casefile

import (
	"fmt"
	"slices"
)

// Caution is a warning that the result may be wrong, or dear. A run has one of each kind.
type Caution struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

// Caution adds one, and its text to Warnings, unless there is one of its kind.
func (c *Case) Caution(kind, format string, args ...any) {
	if !c.Cautioned(kind) {
		text := fmt.Sprintf(format, args...)
		c.Cautions, c.Warnings = append(slices.Clip(c.Cautions), Caution{kind, text}), append(slices.Clip(c.Warnings), text)
	}
}

// Cautioned reports whether there is a caution of a kind.
func (c *Case) Cautioned(kind string) bool {
	return slices.ContainsFunc(c.Cautions, func(raised Caution) bool { return raised.Kind == kind })
}
