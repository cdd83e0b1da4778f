package sbml

import (
	"fmt"
	"math"
	"strings"

	"sdpd/internal/input"
	"sdpd/internal/input/formula"
)

// definitions give MathML's operators as formulas of their arguments a and b. The
// degree of a root and the base of a logarithm are b.
var definitions = map[string]string{
	"divide": "a/b", "power": "a^b", "log": "log10(a)/log10(b)",
	"root":     "if(b == 2, sqrt(a), if(mod(b, 2) == 1, sign(a)*abs(a)^(1/b), a^(1/b)))",
	"quotient": "sign(a/b)*floor(abs(a/b))", "rem": "a - b*sign(a/b)*floor(abs(a/b))", "implies": "not a or b",

	"not": "not a", "abs": "abs(a)", "exp": "exp(a)", "ln": "log(a)", "floor": "floor(a)", "ceiling": "ceil(a)",
	"sin": "sin(a)", "cos": "cos(a)", "tan": "tan(a)", "sec": "1/cos(a)", "csc": "1/sin(a)", "cot": "cos(a)/sin(a)",
	"sinh": "tanh(a)*(exp(a) + exp(-a))/2", "cosh": "(exp(a) + exp(-a))/2", "tanh": "tanh(a)",
	"sech": "2/(exp(a) + exp(-a))", "csch": "2/(tanh(a)*(exp(a) + exp(-a)))", "coth": "1/tanh(a)",
	"arcsin": "atan2(a, sqrt(1 - a^2))", "arccos": "atan2(sqrt(1 - a^2), a)", "arctan": "atan2(a, 1)",
	"arcsec": "atan2(sqrt(1 - a^-2), 1/a)", "arccsc": "atan2(1/a, sqrt(1 - a^-2))", "arccot": "atan2(1/a, 1)",
	"arcsinh": "sign(a)*log(abs(a) + sqrt(a^2 + 1))", "arccosh": "log(a + sqrt(a^2 - 1))", "arctanh": "log((1 + a)/(1 - a))/2",
	"arcsech": "log(1/a + sqrt(a^-2 - 1))", "arccsch": "sign(a)*log(1/abs(a) + sqrt(a^-2 + 1))", "arccoth": "log((a + 1)/(a - 1))/2",
	// Stirling's series for (a + 8)!, brought back down.
	"factorial": "exp((a + 8.5)*log(a + 8) - (a + 8) + log(2*pi)/2 + 1/(12*(a + 8)) - 1/(360*(a + 8)^3) + 1/(1260*(a + 8)^5)" +
		" - log((a + 1)*(a + 2)*(a + 3)*(a + 4)*(a + 5)*(a + 6)*(a + 7)*(a + 8)))",
}

// folds take any number of arguments, and have a value for none.
var folds = map[string]struct {
	formula string
	empty   float64
}{
	"plus": {"a + b", 0}, "times": {"a*b", 1}, "and": {"a and b", 1}, "or": {"a or b", 0}, "xor": {"(not a) != (not b)", 0},
	"min": {"min(a, b)", math.Inf(1)}, "max": {"max(a, b)", math.Inf(-1)},
}

// relations hold between each argument and the next.
var relations = map[string]string{"eq": "a == b", "neq": "a != b", "lt": "a < b", "leq": "a <= b", "gt": "a > b", "geq": "a >= b"}

// expand puts arguments into a definition, and reports how many that takes.
func expand(definition string, args ...*formula.Node) (value *formula.Node, arity int, err error) {
	value, err = formula.Parse(definition, formula.Scope{Lookup: func(name string) (*formula.Node, error) {
		i := strings.Index("ab", name)
		if arity = max(arity, i+1); i >= len(args) {
			return formula.Constant(1), nil
		}
		return args[i], nil
	}})
	return value, arity, err
}

func operate(name string, args []*formula.Node) (value *formula.Node, err error) {
	if fold, found := folds[name]; found {
		value = formula.Constant(fold.empty)
		for i := 0; i < len(args) && err == nil; i++ {
			value, _, err = expand(fold.formula, value, args[i])
		}
		return value, err
	}
	if relation, found := relations[name]; found {
		value = formula.Constant(1)
		for i := 1; i < len(args); i++ {
			holds, _, err := expand(relation, args[i-1], args[i])
			if err != nil {
				return nil, err
			}
			value = formula.Mul(value, holds)
		}
		return value, nil
	}
	definition := definitions[name]
	switch {
	case name == "minus" && len(args) == 1:
		definition = "-a"
	case name == "minus":
		definition = "a - b"
	case name == "factorial" && len(args) == 1 && args[0].IsConstant():
		return formula.Constant(math.Gamma(args[0].Value + 1)), nil
	case definition == "":
		return nil, fmt.Errorf("the model uses the MathML operator %s, which sdpd does not support", input.Quote(name))
	}
	value, arity, err := expand(definition, args...)
	if arity != len(args) {
		return nil, fmt.Errorf("<%s> has the wrong number of arguments", name)
	}
	return value, err
}
