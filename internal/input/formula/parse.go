package formula

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sdpd/internal/input"
)

// The limits on one formula.
const (
	MaxLength  = 20_000 // bytes
	maxNesting = 200
)

// Scope says what the names in a formula mean.
type Scope struct {
	// Lookup returns the meaning of a name, or the reason that it has none here.
	Lookup func(name string) (*Node, error)
	Random bool // random() is allowed
}

// Parse reads a formula. From loosest to tightest, the operators are: or, and,
// not, comparisons, + -, * /, a sign, ^. Only ^ groups from the right.
func Parse(text string, scope Scope) (*Node, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the formula has %d bytes, and the limit is %d", len(text), MaxLength)
	}
	text = strings.Map(input.Plain, norm.NFC.String(text))
	tokens, err := lex(text)
	if err != nil {
		return nil, err
	}
	p := &parser{text: text, tokens: tokens, scope: scope}
	result := p.expression()
	if p.peek().kind != endToken {
		p.unexpected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return result, nil
}

// After its first error, a parser sees only the end, and its results are dummies.
type parser struct {
	text   string
	tokens []token
	next   int
	scope  Scope
	depth  int
	draws  int
	err    error
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) fail(at token, format string, args ...any) *Node {
	if p.err == nil {
		p.err = &syntaxError{p.text, at.at, fmt.Sprintf(format, args...)}
	}
	p.next = len(p.tokens) - 1
	return Constant(0)
}

// take consumes the next token if it is one of the given ones.
func (p *parser) take(texts ...string) (string, bool) {
	text := p.peek().text
	// AND is an operator wherever it follows a value; NOT may be a species.
	if lower := strings.ToLower(text); lower == "and" || lower == "or" {
		text = lower
	}
	if !slices.Contains(texts, text) {
		return "", false
	}
	p.next++
	return text, true
}

// commaInNumber reports whether token i is a comma that touches a number on both sides.
func (p *parser) commaInNumber(i int) bool {
	if i == 0 || p.tokens[i].text != "," {
		return false
	}
	before, comma, after := p.tokens[i-1], p.tokens[i], p.tokens[i+1]
	return before.kind == numberToken && after.kind == numberToken &&
		before.at+len(before.text) == comma.at && comma.at+1 == after.at
}

const decimalComma = "a decimal comma or a thousands separator? Write numbers as 1234.5"

func (p *parser) unexpected(wanted string) *Node {
	switch t := p.peek(); {
	case p.commaInNumber(p.next):
		return p.fail(t, "is this %s", decimalComma)
	case t.kind == endToken:
		return p.fail(t, "the formula ends where %s should follow", wanted)
	case wanted != "a value" && (t.kind != symbolToken || t.text == "("):
		return p.fail(t, "an operator is missing before %s; write * to multiply, and numbers with no units or spaces", input.Quote(t.text))
	default:
		return p.fail(t, "found %s where %s should stand", input.Quote(t.text), wanted)
	}
}

func (p *parser) chain(operand func() *Node, symbols ...string) *Node {
	result := operand()
	for {
		symbol, found := p.take(symbols...)
		if !found {
			return result
		}
		result = operators[symbol](result, operand())
	}
}

func (p *parser) nested(parse func() *Node) *Node {
	if p.depth++; p.depth > maxNesting {
		return p.fail(p.peek(), "the formula nests deeper than the limit of %d", maxNesting)
	}
	defer func() { p.depth-- }()
	return parse()
}

func (p *parser) expression() *Node  { return p.chain(p.conjunction, "or") }
func (p *parser) conjunction() *Node { return p.chain(p.negation, "and") }
func (p *parser) sum() *Node         { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Node     { return p.chain(p.signed, "*", "/") }

func (p *parser) negation() *Node {
	if _, found := p.take("not"); found {
		return Not(p.nested(p.negation))
	}
	return p.comparison()
}

// comparison reads a < b < c as mathematics does: a < b and b < c.
func (p *parser) comparison() *Node {
	left := p.sum()
	for result, first := left, true; ; first = false {
		symbol, found := p.take("<", ">", "<=", ">=", "==", "!=")
		if !found {
			return result
		}
		right := p.sum()
		if holds := operators[symbol](left, right); first {
			result = holds
		} else {
			result = Mul(result, holds)
		}
		left = right
	}
}

func (p *parser) signed() *Node {
	switch sign, _ := p.take("-", "+"); sign {
	case "-":
		return Apply(OpNeg, p.nested(p.signed))
	case "+":
		return p.nested(p.signed)
	}
	base := p.value()
	if _, found := p.take("^"); found {
		return Apply(OpPow, base, p.nested(p.signed))
	}
	return base
}

func (p *parser) value() *Node {
	if _, found := p.take("("); found {
		inner := p.nested(p.expression)
		if _, closed := p.take(")"); !closed {
			return p.unexpected(`")"`)
		}
		return inner
	}
	t := p.peek()
	if t.kind != numberToken && t.kind != nameToken {
		return p.unexpected("a value")
	}
	p.next++
	if t.kind == numberToken {
		number, err := strconv.ParseFloat(t.text, 64)
		if err != nil {
			return p.fail(t, "%s is not a finite number", input.Quote(t.text))
		}
		return Constant(number)
	}
	if _, called := p.take("("); called {
		return p.call(t)
	}
	if t.text == "pi" || t.text == "π" {
		return Constant(math.Pi)
	}
	if _, isFunction := functions[t.text]; isFunction {
		return p.fail(t, "%s is a function: write %[1]s(…)", t.text)
	}
	meaning, err := p.scope.Lookup(t.text)
	if err != nil {
		return p.fail(t, "%v", err)
	}
	return meaning
}

func (p *parser) call(name token) *Node {
	f, known := functions[strings.ToLower(name.text)]
	if !known {
		return p.fail(name, "unknown function %s%s", input.Quote(name.text), input.Suggest(name.text, functionNames()))
	}
	var args []*Node
	suspect := -1 // a comma that may be a decimal one
	for _, closed := p.take(")"); !closed && p.err == nil; _, closed = p.take(")") {
		if len(args) > 0 {
			if p.commaInNumber(p.next) {
				suspect = p.next
			}
			if _, found := p.take(","); !found {
				return p.unexpected(`"," or ")"`)
			}
		}
		args = append(args, p.nested(p.expression))
	}
	switch {
	case p.err != nil:
		return Constant(0)
	case suspect >= 0 && len(args) > f.least:
		return p.fail(p.tokens[suspect], "is this %s, and a space between arguments", decimalComma)
	case len(args) < f.least || len(args) > f.most:
		return p.fail(name, "%s takes %d arguments, not %d", name.text, f.least, len(args))
	case f.build != nil:
		return f.build(args...)
	case !p.scope.Random:
		return p.fail(name, "random() is only for starting values")
	}
	p.draws++
	return &Node{Op: OpRandom, Slot: p.draws - 1}
}
