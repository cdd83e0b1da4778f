package casefile

import (
	"strings"
	"testing"
)

func TestAnEditedCopyDerivesItsDefaultsAgain(t *testing.T) {
	edit := strings.NewReplacer("spacing = 0.2", "spacing = 0.1", "viscosity = 3.0", "viscosity = 5", "end = 1", "end = 50")
	got, want := read(t, edit.Replace(read(t, clean).Text())), read(t, edit.Replace(clean))
	if got.Domain.Cutoff != 0.4 || got.Fluid.BulkViscosity != 10 || got.Output.Every != 5 || got.ChangedFrom(want.Physics) != nil {
		t.Errorf("got\n%s", got.Text())
	}
	given := read(t, edit.Replace(read(t, clean, "domain.cutoff=0.8", "fluid.bulk_viscosity=6").Text()))
	if given.Domain.Cutoff != 0.8 || given.Fluid.BulkViscosity != 6 {
		t.Errorf("got\n%s", given.Text())
	}
}

func TestKeptIntervalsAreWrittenDown(t *testing.T) {
	c := read(t, clean, "time.end=30")
	c.KeepIntervals(0.1, 0.005)
	if o := read(t, c.Text()).Output; o.Every != 0.1 || o.SeriesEvery != 0.005 {
		t.Errorf("got\n%s", c.Text())
	}
}

func TestDefaultsThatVersion1FrozeAreWarnedOf(t *testing.T) {
	saved := read(t, clean, "domain.cutoff=0.8", "fluid.bulk_viscosity=6").Text()
	for overrides, want := range map[string]string{
		"domain.spacing=0.1": "domain.cutoff stays at 0.8", "fluid.viscosity=4": "set it to 8,",
		"domain.spacing=0.1 domain.cutoff=0.8": "", "fluid.viscosity=3": "",
	} {
		c, err := Parse("out/case.toml", []byte(saved), strings.Fields(overrides))
		if err != nil {
			t.Fatal(err)
		}
		checkWarning(t, overrides, c, want)
	}
}

func checkWarning(t *testing.T, what string, c *Case, want string) {
	t.Helper()
	if got := strings.Join(c.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("%s warns %q, want %q", what, got, want)
	}
}

func TestADecimalCommaInTheSizeIsWarnedOf(t *testing.T) {
	for size, want := range map[string]string{
		"[2,4, 2]":   "a.toml:3: domain.size: has three lengths, so the case is 3D; if one comma is a decimal comma write [2.4, 2]",
		"[ 2, 4,6 ]": "write [2, 4.6]", "[2,4 ,2.2]": "write [2.4, 2.2]",
		"[2,4,2]": "", "[2, 4, 2]": "", "[2,4]": "", "[2.2,4, 2]": "", "[2,4,2.2]": "", "[2.2,4,2]": "",
	} {
		checkWarning(t, size, read(t, strings.Replace(clean, "[4.0, 3.0]", size, 1)), want)
	}
	checkWarning(t, "an override", read(t, clean, "domain.size=[2,4, 2]"), "--set: domain.size: has three")
}

func TestAFrozenDefaultMayBeOverriddenAway(t *testing.T) {
	c, err := Parse("case.toml", []byte(read(t, clean, "fluid.bulk_viscosity=6").Text()), []string{`fluid={viscosity="1 + x"}`})
	if err != nil {
		t.Fatal(err)
	}
	checkWarning(t, "a new table", c, "")
}

func TestAnEventAfterTheEndIsWarnedOf(t *testing.T) {
	for at, want := range map[string]string{"1": "", "[2, 0.5]": "", "[3, 2]": "events[1].at: 2 is after time.end = 1"} {
		checkWarning(t, at, read(t, clean, "events=[{set.A=1, at="+at+"}]"), want)
	}
}
