package sbml

import (
	"math"
	"path"
	"strconv"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// The limits on the mathematics, once functions and rules are written out.
const (
	maxWork    = 1_000_000
	maxNesting = 2000
)

// A scope says what the ids in some mathematics mean.
type scope struct {
	atStart bool
	locals  map[string]*formula.Node
}

func (b *binder) lookup(at *element, id string, in scope) *formula.Node {
	if value, found := in.locals[id]; found {
		return value
	}
	if s := b.symbols[id]; s != nil {
		return b.valueOf(s, in.atStart)
	}
	return b.fail(at.errorf("unknown id %s", input.Quote(id)))
}

var constants = map[string]float64{
	"true": 1, "false": 0, "pi": math.Pi, "exponentiale": math.E, "infinity": math.Inf(1), "notanumber": math.NaN(),
}

const avogadro = 6.02214179e23 // as Level 3 fixes it

func (b *binder) math(e *element, in scope) *formula.Node {
	b.work++
	b.depth++
	defer func() { b.depth-- }()
	if b.err != nil || b.work > maxWork || b.depth > maxNesting {
		return b.fail(e.errorf("with its functions written out, the mathematics passes the limit of %d terms, nested %d deep", maxWork, maxNesting))
	}
	switch name := e.name.Local; name {
	case "math", "semantics", "degree", "logbase", "otherwise":
		if len(e.children) != 1 {
			return b.fail(e.errorf("<%s> must hold one expression", name))
		}
		return b.math(e.children[0], in)
	case "ci":
		return b.lookup(e, e.text, in)
	case "cn":
		return b.cn(e)
	case "csymbol":
		return b.csymbol(e, in)
	case "piecewise":
		return b.piecewise(e, in)
	case "apply":
		return b.apply(e, in)
	}
	if value, known := constants[e.name.Local]; known {
		return formula.Constant(value)
	}
	return b.fail(e.unsupported("the MathML element " + input.Quote(e.name.Local)))
}

func (b *binder) csymbol(e *element, in scope) *formula.Node {
	switch name := path.Base(e.get("definitionURL")); {
	case name == "time" && in.atStart:
		return formula.Constant(0)
	case name == "time":
		return formula.Variable(formula.T)
	case name == "avogadro":
		return formula.Constant(avogadro)
	default:
		return b.fail(e.unsupported("the csymbol " + input.Quote(name))) // delay and rateOf
	}
}

func (b *binder) cn(e *element) *formula.Node {
	first, second, split := strings.Cut(e.text, "|")
	first, second = strings.TrimSpace(first), strings.TrimSpace(second)
	if base := e.get("base"); base != "" && base != "10" {
		return b.fail(e.unsupported("numbers in base " + input.Quote(base)))
	}
	switch kind := e.get("type"); {
	case kind == "e-notation" && split:
		first, second = first+"e"+second, "1"
	case kind != "rational":
		first, second = e.text, "1"
	}
	numerator, errA := strconv.ParseFloat(first, 64)
	denominator, errB := strconv.ParseFloat(second, 64)
	if errA != nil || errB != nil {
		return b.fail(e.errorf("%s is not a number", input.Quote(e.text)))
	}
	return formula.Constant(numerator / denominator)
}

func (b *binder) piecewise(e *element, in scope) *formula.Node {
	result := formula.Constant(math.NaN()) // with no <otherwise>, it is undefined
	if otherwise := e.child("otherwise"); otherwise != nil {
		result = b.math(otherwise, in)
	}
	for i := len(e.children) - 1; i >= 0; i-- {
		switch piece := e.children[i]; {
		case piece.name.Local == "piece" && len(piece.children) == 2:
			result = formula.If(b.math(piece.children[1], in), b.math(piece.children[0], in), result)
		case piece.name.Local != "otherwise":
			return b.fail(piece.errorf("a <piecewise> holds pieces, each with a value and a condition"))
		}
	}
	return result
}

func (b *binder) apply(e *element, in scope) *formula.Node {
	if len(e.children) == 0 {
		return b.fail(e.errorf("<apply> is empty"))
	}
	head := e.children[0]
	var args []*formula.Node
	name := head.name.Local
	qualifier := map[string]*formula.Node{"root": formula.Constant(2), "log": formula.Constant(10)}[name]
	for _, child := range e.children[1:] {
		if local := child.name.Local; local == "degree" || local == "logbase" {
			qualifier = b.math(child, in)
		} else {
			args = append(args, b.math(child, in))
		}
	}
	switch name {
	case "ci":
		return b.call(head, args, in)
	case "csymbol":
		return b.fail(head.unsupported("the csymbol " + input.Quote(path.Base(head.get("definitionURL")))))
	}
	if qualifier != nil {
		args = append(args, qualifier)
	}
	value, err := operate(name, args)
	if err != nil {
		return b.fail(head.errorf("%v", err))
	}
	return value
}

func (b *binder) call(name *element, args []*formula.Node, in scope) *formula.Node {
	lambda := b.functions[name.text]
	if lambda == nil || len(lambda.children) == 0 {
		return b.fail(name.errorf("unknown function %s", input.Quote(name.text)))
	}
	parameters, body := lambda.children[:len(lambda.children)-1], lambda.children[len(lambda.children)-1]
	if len(parameters) != len(args) {
		return b.fail(name.errorf("function %s takes %d arguments, not %d", name.text, len(parameters), len(args)))
	}
	in.locals = map[string]*formula.Node{}
	for i, parameter := range parameters {
		if parameter.child("ci") == nil {
			return b.fail(parameter.errorf("a parameter of function %s has no name", name.text))
		}
		in.locals[parameter.child("ci").text] = args[i]
	}
	return b.math(body, in)
}
