package compute

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"sdpd/internal/base/safefile"
	"sdpd/internal/base/version"
)

// A record is the file that one trial leaves in the user's cache folder. Losing it costs
// only another trial, so no failure to read or write it is an error, and jobs need no lock.
type record struct {
	Trial string `json:"trial"`
	Tuning
}

// found spares a process that opens many engines from repeating a trial that it cannot store.
var found = struct {
	sync.Mutex
	byName map[string]Tuned
}{byName: map[string]Tuned{}}

func (t trial) name() string {
	return fmt.Sprintf("sdpd %s on %s (%s), %dD, moving: %t", version.Release, t.device.Name, t.device.Driver, t.dim, t.moving)
}

// recall runs the trial only if its result is not known.
func (t trial) recall() (best Tuning, origin string) {
	found.Lock()
	defer found.Unlock()
	known, ok := found.byName[t.name()]
	if !ok {
		known.Tuning, known.Origin = t.readOrRun()
		found.byName[t.name()] = known
	}
	return known.Tuning, known.Origin
}

func (t trial) readOrRun() (best Tuning, origin string) {
	folder, errFolder := os.UserCacheDir()
	hash := sha256.Sum256([]byte(t.name()))
	path := filepath.Join(folder, "sdpd", fmt.Sprintf("tuning-%x.json", hash[:8]))
	if errFolder == nil {
		if stored, ok := t.read(path); ok {
			return stored, "by an earlier trial, kept in " + path
		}
	}
	best, err := t.run()
	if err != nil { // what ails the device will show in the run itself
		return guess(t.device, t.dim), fmt.Sprintf("the default, since the trial failed: %v", err)
	}
	if err = errFolder; err == nil {
		err = write(path, record{t.name(), best})
	}
	if err != nil {
		return best, fmt.Sprintf("by a trial that could not be kept: %v", err)
	}
	return best, "by a trial, now kept in " + path
}

func (t trial) read(path string) (Tuning, bool) {
	var r record
	if text, err := os.ReadFile(path); err != nil || json.Unmarshal(text, &r) != nil || r.Trial != t.name() {
		return Tuning{}, false
	}
	tuning := guess(t.device, t.dim)
	for _, k := range t.knobs() {
		if !slices.Contains(k.values, k.get(r.Tuning)) {
			return Tuning{}, false
		}
		k.set(&tuning, k.get(r.Tuning))
	}
	return tuning, true
}

func write(path string, r record) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	if err := safefile.MakeDir(filepath.Dir(path)); err != nil {
		return err
	}
	return safefile.WriteBytes(path, append(text, '\n'))
}
