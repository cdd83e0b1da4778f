package casefile_test

import (
	"strings"
	"testing"

	"sdpd/internal/input/casefile"
)

const (
	eventBox   = "domain = { size = [4, 4], spacing = 0.2 }\ntime.end = 1\n"
	organelles = "chemistry.sbml=../sbml/testdata/organelles.xml"
)

func TestBadEventsAreRefusedByKey(t *testing.T) {
	for events, want := range map[string]string{
		"{set.A=1}": "events[1]: needs a time", "{at=1}": "events[1].set: is missing", "{at=1, set={}}": "names no species",
		"{when=1, set.A=1}": "must be a condition", "{when='A', set.A=1}": "must be a condition", "{at=1, set.a=1}": "did you mean A",
		"{at=[1, -2], set.A=1}": "events[1].at[2]: -2 is negative", "{at=[], set.A=1}": "has 0 times", "{at='A', set.A=1}": "cannot depend on A",
		"{every=0, set.A=1}": "must be positive", "{at=1, delay=2, set.A=1}": "events[1].delay: unknown key", "{at=1, at_start=false, set.A=1}": "unknown key",
		strings.Repeat("{at=1, set.A=1}, ", 33): "the limit is 32",
	} {
		if _, err := casefile.Parse("a.toml", []byte(eventBox), []string{"species.A={}", "events=[" + events + "]"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", events, err, want)
		}
	}
}

func TestWhatCompartmentsAndEventsRefuse(t *testing.T) {
	for overrides, want := range map[string]string{
		"chemistry.molecules=10":                                           "events with chemistry.molecules",
		"fluid.osmotic=true":                                               "fluid.osmotic: it sums concentrations",
		"parameters.pore=1":                                                "species.pore.initial",
		"species.P.source=1":                                               "name P_amount instead",
		"events=[{at=1, set.P=1}]":                                         "name P_amount instead",
		"species.P.initial=1 species.cell.initial=2":                       "give that of P_amount",
		"reactions=[{equation='P->',k=1}]":                                 "name P_amount instead",
		"boundary={y_min={type='wall',value.P=1},y_max.type='wall'}":       "name P_amount instead",
		"boundary={x_min={type='inlet',value.cell=3},x_max.type='outlet'}": "must give pore",
	} {
		list := strings.Fields(strings.ReplaceAll(overrides, ", ", ","))
		if _, err := casefile.Parse("a.toml", []byte(eventBox), append(list, organelles)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", overrides, err, want)
		}
	}
}

func TestEventsSurviveBeingWrittenBack(t *testing.T) {
	c, err := casefile.Parse("a.toml", []byte(eventBox), []string{"species.A={}", "events=[{every=2, set.A='A + 1'}, {at=[1, 3], when='A > 1', priority=2, set.A=0}]"})
	if err != nil {
		t.Fatal(err)
	}
	for override, changes := range map[string]int{"title=other": 0, "events.1.every=3": 1, "events.2.persistent=false": 1, "events.2.set.A=1": 1} {
		again, err := casefile.Parse("a.toml", []byte(c.Text()), []string{override})
		if err != nil || len(again.ChangedFrom(c.Physics)) != changes {
			t.Fatalf("with %s, error %v in\n%s", override, err, c.Text())
		}
	}
}
