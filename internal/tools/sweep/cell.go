package sweep

import (
	"strconv"
	"strings"
)

// inert keeps a spreadsheet from running a cell such as =1+1 or -k*A, by the
// apostrophe that marks text there. Numbers stay as they are.
func inert(cells []string) []string {
	for i, cell := range cells {
		_, notNumber := strconv.ParseFloat(cell, 64)
		if notNumber != nil && strings.IndexAny(cell, "=+-@\t\r＝＋－＠") == 0 {
			cells[i] = "'" + cell
		}
	}
	return cells
}
