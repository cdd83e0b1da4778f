package casefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"golang.org/x/text/unicode/norm"

	"sdpd/internal/input"
)

type kind int

const (
	tableKind kind = iota
	listKind
	stringKind
	bareKind // a number, boolean or date, as it was written
)

// A node is a TOML value that remembers its order and where it came from.
type node struct {
	kind     kind
	name     string // its key in the parent table
	text     string
	children []*node
	line     int  // 0 for a default or an override
	override bool // it came from --set

	rule           string // how a default follows from other keys, if it does
	afterBareComma bool   // only a comma parts it from the item before
}

func (n *node) child(name string) *node {
	if i := slices.IndexFunc(n.children, func(c *node) bool { return c.name == name }); i >= 0 {
		return n.children[i]
	}
	return nil
}

func (n *node) add(child *node) *node {
	n.children = append(n.children, child)
	return child
}

// The limits on a document. They keep the time to read it short.
const (
	maxFileBytes = 1 << 20
	maxEntries   = 20_000
	maxBrackets  = 16
)

// lexeme matches the pieces of TOML that tidy treats as units: strings of four
// kinds, strings in curly quotes, comments, decimal numbers and words.
var lexeme = regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|` +
	`[“„][^“”\n]*[”“]|‘[^’\n]*’|#[^\n]*|\d+\.\d+|[\pL\pN\pM_]+|[^\x00-\x7f]|[\[\]{}=.]`)

// tidy mends what editors and papers do to the text outside strings, and quotes
// keys such as α, which TOML allows only in quotes.
func tidy(text string) (string, error) {
	depth, deepest, entries := 0, 0, 0
	tidied := lexeme.ReplaceAllStringFunc(text, func(piece string) string {
		runes := []rune(piece)
		switch first := runes[0]; {
		case first == '[' || first == '{':
			depth, entries = depth+1, entries+1
			deepest = max(deepest, depth)
		case first == ']' || first == '}':
			depth--
		case first == '=' || first == '.':
			entries++
		case strings.ContainsRune("“„‘", first) && len(runes) > 1:
			return quote(string(runes[1 : len(runes)-1]))
		case (unicode.IsLetter(first) || first == '_') && len(runes) < len(piece):
			return quote(piece)
		case len(runes) == 1:
			return string(input.Plain(first))
		case strings.EqualFold(piece, "true") || strings.EqualFold(piece, "false"):
			return strings.ToLower(piece)
		}
		return piece
	})
	if deepest > maxBrackets {
		return "", fmt.Errorf("brackets nest deeper than the limit of %d", maxBrackets)
	}
	if entries > maxEntries {
		return "", fmt.Errorf("the file has more than the limit of %d keys, tables and lists", maxEntries)
	}
	return tidied, nil
}

func parseDocument(file, text string) (*node, error) {
	text, err := tidy(text)
	if err != nil {
		return nil, input.Problem{File: file, Message: err.Error()}
	}
	// The decoder checks the syntax and repeated keys; the parser gives order and lines.
	if err := toml.Unmarshal([]byte(text), new(any)); err != nil {
		return nil, syntaxProblem(file, text, err)
	}
	b := builder{}
	for i, c := range []byte(text) {
		if c == '\n' {
			b.lineEnds = append(b.lineEnds, i)
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	root := &node{}
	for table := root; parser.NextExpression(); {
		switch e := parser.Expression(); e.Kind {
		case unstable.Table:
			table = b.descend(root, e)
		case unstable.ArrayTable:
			list := b.descend(root, e)
			list.kind = listKind
			table = list.add(&node{line: b.line})
		case unstable.KeyValue:
			b.fill(b.descend(table, e), e.Value())
		default:
		}
	}
	return root, nil
}

type builder struct {
	lineEnds []int
	line     int // of the last key
}

// descend follows a dotted key, and makes what is missing.
func (b *builder) descend(n *node, keyed *unstable.Node) *node {
	for key := keyed.Key(); key.Next(); {
		b.line = 1 + sort.SearchInts(b.lineEnds, int(key.Node().Raw.Offset))
		if n.kind == listKind {
			n = n.children[len(n.children)-1]
		}
		name := norm.NFC.String(string(key.Node().Data))
		next := n.child(name)
		if next == nil {
			next = n.add(&node{name: name, line: b.line})
		}
		n = next
	}
	return n
}

func (b *builder) fill(n *node, value *unstable.Node) {
	switch value.Kind {
	case unstable.Array:
		n.kind = listKind
		var end uint32
		for items := value.Children(); items.Next(); {
			raw := items.Node().Raw
			b.fill(n.add(&node{line: b.line, afterBareComma: raw.Offset == end+1}), items.Node())
			end = raw.Offset + raw.Length
		}
	case unstable.InlineTable:
		for items := value.Children(); items.Next(); {
			b.fill(b.descend(n, items.Node()), items.Node().Value())
		}
	case unstable.String:
		n.kind, n.text = stringKind, string(value.Data)
	default:
		n.kind, n.text = bareKind, string(value.Data)
	}
}

var (
	assignment   = regexp.MustCompile(`^\s*([^=#\[]+?)\s*=\s*(.*)`)
	commaNumber  = regexp.MustCompile(`^[+-]?[\d.]+,\d`)
	pointNumber  = regexp.MustCompile(`^[+-]?(\.\d+|\d+\.)([eE][+-]?\d+)?\s*(#|$)`)
	windowsPath  = regexp.MustCompile(`^"[^"]*\\`)
	unquotedText = regexp.MustCompile(`^[^"'\[{]`)
)

func syntaxProblem(file, text string, err error) input.Problem {
	problem := input.Problem{File: file, Message: strings.TrimPrefix(err.Error(), "toml: ")}
	var positioned *toml.DecodeError
	if !errors.As(err, &positioned) {
		return problem
	}
	problem.Line, _ = positioned.Position()
	lines := strings.Split(text, "\n")
	parts := assignment.FindStringSubmatch(lines[max(0, min(problem.Line, len(lines))-1)])
	if parts == nil || strings.Contains(problem.Message, "already") {
		return problem
	}
	problem.Key = parts[1]
	switch value := parts[2]; {
	case commaNumber.MatchString(value):
		problem.Message = input.Quote(value) + " has a decimal comma or a thousands separator; write numbers as 1234.5"
	case pointNumber.MatchString(value):
		problem.Message = input.Quote(value) + " needs a digit on each side of its point, as in 0.5"
	case windowsPath.MatchString(value):
		problem.Message += "; write a path with / or in single quotes"
	case unquotedText.MatchString(value):
		problem.Message = input.Quote(value) + " is not a number; words and formulas go in quotes"
	}
	return problem
}
