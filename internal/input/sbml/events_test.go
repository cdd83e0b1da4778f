package sbml

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func organelles(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/organelles.xml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestWhatChangesIsAVariable(t *testing.T) {
	m, err := Parse([]byte(organelles(t)))
	if want := strings.Fields("A B P Q R cell pore P_amount Q_amount R_amount"); err != nil || !slices.Equal(m.VariableIDs(), want) {
		t.Fatalf("got %v, error %v", m.VariableIDs(), err)
	}
}

func TestEventsHaveTheDefaultsOfLevel2(t *testing.T) {
	bare := strings.NewReplacer(` initialValue="true"`, "", ` persistent="true"`, "", ` useValuesFromTriggerTime="true"`, "").Replace(organelles(t))
	b, err := bind(strings.Replace(bare, `<trigger persistent="false"`, `<trigger initialValue="false" persistent="false"`, 1))
	if err != nil {
		t.Fatal(err)
	}
	if e := b.Events[0]; e.AtStart || !e.Persistent || !e.ValuesFromTrigger || e.Priority != nil {
		t.Errorf("the first event is %+v", e)
	}
	if e := b.Events[2]; !e.AtStart || e.Persistent || e.ValuesFromTrigger || !e.Priority.Is(2) {
		t.Errorf("the last event is %+v", e)
	}
}

func TestEqualPrioritiesAreWarnedOf(t *testing.T) {
	b, err := bind(strings.Replace(organelles(t), "<priority><math><cn>2", "<priority><math><cn>1", 1))
	if err != nil || len(b.Warnings) != 1 || !strings.Contains(b.Warnings[0], "division") {
		t.Errorf("got %+v, error %v", b, err)
	}
}

func TestRefusalsOfEventsAndCompartments(t *testing.T) {
	const delay = "<delay><math><cn>0</cn>"
	for _, c := range [][3]string{
		{delay, "<delay><math><cn>1e-9</cn>", "events with a delay"},
		{delay, "<delay><math><ci>low</ci>", "events with a delay"},
		{`variable="pore"`, `variable="leak"`, `unknown id "leak"`},
		{`variable="R"`, `variable="Q"`, "sets Q twice"},
		{`variable="pore"><math><cn>0</cn>`, `variable="pore"><math><infinity/>`, "not a finite number"},
		{"</listOfRules>", `<assignmentRule variable="pore"><math><cn>1</cn></math></assignmentRule></listOfRules>`, "an assignment rule gives"},
		{"</listOfRules>", `<rateRule variable="R"><math><cn>1</cn></math></rateRule></listOfRules>`, "that an event resizes"},
		{`size="1" `, `size="0" `, "compartment bath is 0"},
		{`compartment="bath"`, `compartment="A"`, "unknown compartment"},
	} {
		if _, err := bind(strings.Replace(organelles(t), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}
