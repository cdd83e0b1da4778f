package casefile

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// Text writes the case as it will run, with defaults and overrides filled in.
// It names other files by their Attachment.Path.
func (c *Case) Text() string {
	var out strings.Builder
	writeTable(&out, c.document, "")
	return strings.TrimLeft(out.String(), "\n")
}

func isTableList(n *node) bool {
	return n.kind == listKind && len(n.children) > 0 && n.children[0].kind == tableKind
}

// writeTable puts values before tables, as TOML needs.
func writeTable(out *strings.Builder, table *node, prefix string) {
	for _, n := range table.children {
		if n.rule != "" {
			fmt.Fprintf(out, "# %s = %s  # by default: %s\n", n.name, n.text, n.rule)
		} else if n.kind != tableKind && !isTableList(n) {
			fmt.Fprintf(out, "%s = %s\n", keyText(n.name), valueText(n))
		}
	}
	for _, n := range table.children {
		path := prefix + keyText(n.name)
		switch {
		case isTableList(n):
			for _, item := range n.children {
				fmt.Fprintf(out, "\n[[%s]]\n", path)
				writeTable(out, item, path+".")
			}
		case n.kind == tableKind:
			if hasValues(n) {
				fmt.Fprintf(out, "\n[%s]\n", path)
			}
			writeTable(out, n, path+".")
		}
	}
}

func hasValues(table *node) bool {
	for _, n := range table.children {
		if n.kind != tableKind {
			return true
		}
	}
	return false
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func keyText(name string) string {
	if bareKey.MatchString(name) && !strings.EqualFold(name, "true") && !strings.EqualFold(name, "false") {
		return name
	}
	return quote(name)
}

func valueText(n *node) string {
	switch n.kind {
	case stringKind:
		return quote(n.text)
	case listKind:
		items := make([]string, len(n.children))
		for i, item := range n.children {
			items[i] = valueText(item)
		}
		return "[" + strings.Join(items, ", ") + "]"
	default:
		return n.text
	}
}

// quote writes a TOML string, whose escapes are not Go's.
func quote(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
