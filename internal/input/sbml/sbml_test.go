package sbml

import (
	"math"
	"os"
	"strings"
	"testing"

	"sdpd/internal/input/formula"
)

func features(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/features.xml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func bind(text string) (*Bound, error) {
	m, err := Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	return m.Bind(func(string) (float64, bool) { return 0, false })
}

const initialMath = "<apply><times/><ci>start</ci><ci>cell</ci></apply>"

func TestMathML(t *testing.T) {
	apply := func(operator string, numbers ...string) string {
		return "<apply><" + operator + "/><cn>" + strings.Join(numbers, "</cn><cn>") + "</cn></apply>"
	}
	for mathML, want := range map[string]float64{
		`<cn type="e-notation">1.5<sep/>-2</cn>`: 0.015, `<cn type="rational"> 1 <sep/> 4 </cn>`: 0.25, "<exponentiale/>": math.E,
		"<apply><root/><degree><cn>3</cn></degree><cn>-8</cn></apply>": -2, "<apply><log/><logbase><cn>2</cn></logbase><cn>8</cn></apply>": 3,
		"<piecewise><piece><cn>1</cn><false/></piece><piece><cn>2</cn><true/></piece><otherwise><cn>3</cn></otherwise></piecewise>": 2,
		"<apply><plus/></apply>": 0, apply("minus", "2"): -2, apply("log", "100"): 2, apply("lt", "1", "2", "2"): 0, apply("xor", "1", "1", "1"): 1,
		apply("rem", "-7", "3"): -1, apply("quotient", "-7", "3"): -2, apply("implies", "0", "0"): 1, apply("max", "1", "4", "2"): 4, apply("factorial", "4"): 24,
		apply("sinh", "0.5"): math.Sinh(0.5), apply("csch", "0.5"): 1 / math.Sinh(0.5), apply("arccos", "-0.5"): math.Acos(-0.5),
		apply("arcsec", "-2"): math.Acos(-0.5), apply("arccot", "-2"): math.Atan(-0.5), apply("arcsinh", "-2"): math.Asinh(-2),
		apply("arccsch", "-2"): math.Asinh(-0.5), apply("arcsech", "0.5"): math.Acosh(2), apply("arccoth", "2"): math.Atanh(0.5),
	} {
		if b, err := bind(strings.Replace(features(t), initialMath, mathML, 1)); err != nil {
			t.Errorf("%s: %v", mathML, err)
		} else if got := b.Variables[0].Initial.Value * b.Volume; !(math.Abs(got-want) < 1e-12) {
			t.Errorf("%s = %v, want %v", mathML, got, want)
		}
	}
	n, err := operate("factorial", []*formula.Node{formula.Variable(formula.T)})
	if err != nil || math.Abs(formula.Compile(n).Evaluator().At([3]float64{}, 5, nil)[0]-120) > 1e-7 {
		t.Errorf("5! is not 120; error %v", err)
	}
}

func TestRefusalsNameTheFeature(t *testing.T) {
	for _, c := range [][3]string{
		{"</model>", "<listOfEvents><event><delay><math><cn>2</cn></math></delay></event></listOfEvents></model>", "events with a delay"},
		{"</listOfRules>", "<algebraicRule/></listOfRules>", "algebraic rules"},
		{`reversible="false"`, `fast="true"`, "fast reactions"},
		{`level="2"`, `level="1"`, "Level"},
		{`level="2"`, `level="3" xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" c:required="true"`, `package "comp"`},
		{initialMath, `<apply><csymbol definitionURL="http://www.sbml.org/sbml/symbols/delay"/></apply>`, "delay"},
		{initialMath, "<ci>pi</ci>", "defined through itself"},
		{initialMath, "<ci>nothing</ci>", `24: unknown id "nothing"`},
		{"<apply><times/><ci>a</ci><ci>x</ci></apply>", "<apply><ci>product</ci><ci>a</ci><ci>x</ci></apply>", "limit"},
		{"</listOfSpecies>", "", "malformed XML"},
		{initialMath, strings.Repeat("<apply>", 300), "256 deep"},
		{"<model", `<!DOCTYPE m [<!ENTITY e SYSTEM "testdata/features.xml">]>&e;<model`, "3: malformed XML: invalid character entity &e;"},
	} {
		if _, err := bind(strings.Replace(features(t), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}

func TestCompartmentWithNoSizeCountsAsOne(t *testing.T) {
	if b, err := bind(strings.Replace(features(t), ` size="2"`, "", 1)); err != nil || b.Volume != 1 || len(b.Warnings) != 1 {
		t.Errorf("got %+v, error %v", b, err)
	}
}

func FuzzModel(f *testing.F) {
	f.Add(features(f))
	f.Add(organelles(f))
	f.Fuzz(func(t *testing.T, text string) {
		if b, err := bind(text); err == nil && !(b.Volume > 0) {
			t.Errorf("the volume is %v", b.Volume)
		}
	})
}

func TestARuleMayDivideByNothingAtTheStart(t *testing.T) {
	b, err := bind(`<sbml level="3"><model><listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
		<listOfSpecies><species id="A" compartment="c" initialAmount="0"/><species id="share" compartment="c"/></listOfSpecies>
		<listOfRules><assignmentRule variable="share"><math>
		<apply><divide/><ci>A</ci><apply><plus/><ci>A</ci><ci>A</ci></apply></apply>
		</math></assignmentRule></listOfRules></model></sbml>`)
	if err != nil {
		t.Fatal(err)
	}
	e := formula.Compile(b.Variables[1].Assigned).Evaluator()
	share := func(a float64) float64 { return e.At([3]float64{}, 0, []float64{a, 0})[0] }
	if !b.Variables[1].Initial.Is(0) || share(0) != 0 || share(3) != 0.5 || len(b.Warnings) != 1 {
		t.Errorf("the shares are %g and %g, with the warnings %v", share(0), share(3), b.Warnings)
	}
}
