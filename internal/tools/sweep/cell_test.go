package sweep

import (
	"slices"
	"testing"
)

func TestNoCellIsALiveFormula(t *testing.T) {
	got := inert([]string{"=1+1", "-k*A", "+A1", "@SUM(1)", "-0.5", "+2", "-1e-07", "k=1", "1-A", ""})
	if want := []string{"'=1+1", "'-k*A", "'+A1", "'@SUM(1)", "-0.5", "+2", "-1e-07", "k=1", "1-A", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
