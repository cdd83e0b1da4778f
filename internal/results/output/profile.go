package output

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
	"sdpd/internal/input/casefile"
	"sdpd/internal/model/measure"
)

const profilesDir = "profiles"

func profileFile(name string) string { return profilesDir + "/" + filepath.Base(name) + ".csv" }

// ProfileTable has a profile's axis, then its means.
func ProfileTable(p measure.Profile) *Table {
	return &Table{Names: []string{p.Axis, p.Name}, Columns: [][]float64{p.Centres, p.Means}}
}

// Profiles replaces their files.
func (w *Writer) Profiles(l measure.Ledger) error {
	for _, p := range w.model.Profiles(l) {
		text := fmt.Appendf(nil, "%s,%s", p.Axis, p.Name)
		for bin, centre := range p.Centres {
			text = appendNumber(appendNumber(text, '\n', centre), ',', p.Means[bin])
		}
		if err := safefile.MakeDir(w.folder.Path(profilesDir)); err != nil {
			return err
		}
		if err := safefile.WriteBytes(w.folder.Path(profileFile(p.Name)), append(text, '\n')); err != nil {
			return err
		}
	}
	return nil
}

// CheckProfiles refuses a case whose profiles would replace a file that no run wrote.
func (f *Folder) CheckProfiles(c *casefile.Case) error {
	for _, name := range c.ProfileNames() {
		if f.Has(profileFile(name)) && (f.Earlier == nil || !slices.Contains(f.Earlier.Profiles, name)) {
			return input.Errorf("%s is in the way, and no run.json shows that a run wrote it; move it, or give another --out", f.Path(profileFile(name)))
		}
	}
	return nil
}

// ReadProfile reads one from a folder.
func ReadProfile(dir, name string) (*Table, error) {
	return readTable(filepath.Join(dir, filepath.FromSlash(profileFile(name))), 0)
}

// HasProfile reports whether a folder holds one.
func HasProfile(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, filepath.FromSlash(profileFile(name))))
	return err == nil
}
