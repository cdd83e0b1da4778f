package formula

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"sdpd/internal/input"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind tokenKind
	text string
	at   int // byte offset
}

// syntaxError points into a formula.
type syntaxError struct {
	text    string
	at      int
	message string
}

func (e *syntaxError) Error() string {
	const context = 36
	flat := strings.NewReplacer("\n", " ", "\t", " ")
	before, after := []rune(flat.Replace(e.text[:e.at])), []rune(flat.Replace(e.text[e.at:]))
	if len(before) > context {
		before = append([]rune("…"), before[len(before)-context:]...)
	}
	if len(after) > context {
		after = append(after[:context], '…')
	}
	return fmt.Sprintf("%s\n    %s%s\n    %s^", e.message, string(before), string(after), strings.Repeat(" ", len(before)))
}

var numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)

// symbols pairs each spelling with its plain form, longer spellings first.
var symbols = [][2]string{
	{"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "and"}, {"||", "or"}, {"!", "not"},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"<", "<"}, {">", ">"}, {"(", "("}, {")", ")"}, {",", ","},
	{"×", "*"}, {"·", "*"}, {"⋅", "*"}, {"∗", "*"}, {"÷", "/"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
}

const superscripts, superscriptsPlain = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-"

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r >= '₀' && r <= '₉'
}

// IsName reports whether a formula can refer to something by this name.
func IsName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return startsName(first) && strings.TrimLeftFunc(name, continuesName) == ""
}

func lex(text string) ([]token, error) {
	var tokens []token
	for rest := text; ; {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		at := len(text) - len(rest)
		if rest == "" {
			return append(tokens, token{endToken, "", at}), nil
		}
		next, length := lexOne(rest)
		if length == 0 {
			r, _ := utf8.DecodeRuneInString(rest)
			hints := map[rune]string{'=': "; write == to compare", '%': "; write mod(a, b)", '[': "; write a species' name alone"}
			return nil, &syntaxError{text, at, "unexpected " + input.Quote(string(r)) + hints[r]}
		}
		for _, t := range next {
			t.at = at
			tokens = append(tokens, t)
		}
		rest = rest[length:]
	}
}

func lexOne(rest string) (tokens []token, length int) {
	if number := numberPattern.FindString(rest); number != "" {
		return []token{{kind: numberToken, text: number}}, len(number)
	}
	if first, _ := utf8.DecodeRuneInString(rest); startsName(first) {
		name := rest[:len(rest)-len(strings.TrimLeftFunc(rest, continuesName))]
		return []token{{kind: nameToken, text: name}}, len(name)
	}
	if raised := rest[:len(rest)-len(strings.TrimLeft(rest, superscripts))]; raised != "" {
		exponent := strings.Map(func(r rune) rune {
			before, _, _ := strings.Cut(superscripts, string(r))
			return rune(superscriptsPlain[utf8.RuneCountInString(before)])
		}, raised)
		return []token{{kind: symbolToken, text: "^"}, {kind: numberToken, text: exponent}}, len(raised)
	}
	for _, s := range symbols {
		if strings.HasPrefix(rest, s[0]) {
			return []token{{kind: symbolToken, text: s[1]}}, len(s[0])
		}
	}
	return nil, 0
}
