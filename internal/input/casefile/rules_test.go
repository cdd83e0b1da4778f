package casefile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func withModel(t *testing.T, content string, overrides ...string) (*Case, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.xml")
	content = strings.ReplaceAll(content, "<math>", `<math xmlns="http://www.w3.org/1998/Math/MathML">`)
	text := `<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>` + content + "</model></sbml>"
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Parse("a.toml", []byte("domain = { size = [4, 4], spacing = 0.25 }\ntime.end = 1\n"), append(overrides, "chemistry.sbml='"+path+"'"))
}

func TestWhatARuleOverwritesIsWarnedOf(t *testing.T) {
	const ruled = `<listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
<listOfSpecies><species id="A" compartment="c" initialConcentration="1"/><species id="R" compartment="c"/></listOfSpecies>
<listOfParameters><parameter id="k" constant="false"/></listOfParameters>
<listOfRules><assignmentRule variable="k"><math><cn>2</cn></math></assignmentRule>
<assignmentRule variable="R"><math><apply><times/><ci>k</ci><ci>A</ci></apply></math></assignmentRule></listOfRules>`
	for override, want := range map[string]string{
		"species.A.diffusivity=1":                                      "",
		"parameters.k=500":                                             "parameters.k does not replace it",
		"reactions=[{equation='R ->', k=1}]":                           "gives R, so this does not change it",
		"species.R.cross_diffusivity.A=0.1":                            "gives R, so this does not change it",
		"boundary={y_min={type='wall', value.R=7}, y_max.type='wall'}": "gives R, so this does not change it",
	} {
		c, err := withModel(t, ruled, override)
		if err != nil {
			t.Fatal(err)
		}
		checkWarning(t, override, c, want)
	}
}

func TestAnEventNeedsASpecies(t *testing.T) {
	_, err := withModel(t, "<listOfEvents><event><trigger><math><true/></math></trigger></event></listOfEvents>")
	if err == nil || !strings.Contains(err.Error(), "no species") {
		t.Errorf("got %v", err)
	}
}
