// Package output writes a run's folder, and reads it back. docs/output.md
// describes the files.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/gofrs/flock"

	"sdpd/internal/base/safefile"
	"sdpd/internal/input"
)

// The files of a run.
const (
	CaseFile        = "case.toml"
	CheckpointFile  = "checkpoint"
	summaryFile     = "run.json"
	seriesFile      = "series.csv"
	indexFile       = "frames.csv"
	collectionFile  = "frames.pvd"
	trajectoryFile  = "trajectory.lammpstrj"
	framesDir       = "frames"
	lockFile        = ".lock"
	scratchFile     = framesDir + "/scratch" + safefile.Partial
	gridScratchFile = framesDir + "/grid-scratch" + safefile.Partial
)

// MovieFile names the movie of a format.
func MovieFile(format string) string { return "movie." + format }

// The checkpoint comes first, so that a folder half cleared is never resumed.
var results = []string{CheckpointFile, seriesFile, bodiesFile, indexFile, collectionFile, trajectoryFile, MovieFile("gif"), MovieFile("mp4")}

var framePattern = regexp.MustCompile(`^(\d{6})\.(bodies|csv|vtu|vti|png|surface\.csv|surface\.vtu)(` + regexp.QuoteMeta(safefile.Partial) + `)?$`)

func framePath(dir string, frame int, ending string) string {
	return filepath.Join(dir, filepath.FromSlash(frameFile(frame, ending)))
}

// frameFile is the path of a frame's file, below the folder.
func frameFile(frame int, ending string) string {
	return fmt.Sprintf("%s/%06d.%s", framesDir, frame, ending)
}

// Folder is where a run writes.
type Folder struct {
	Dir string
	// Earlier is the summary of the run that the folder held, if any.
	Earlier *Summary
	lock    *flock.Flock
}

// Look opens a folder, which need not exist, and writes nothing.
func Look(dir string) (*Folder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, input.Errorf("the output folder %s is a file", dir)
	}
	f := &Folder{Dir: dir, lock: flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}
	if f.Has(lockFile) {
		if err := f.takeLock(); err != nil {
			return nil, err
		}
	}
	f.Earlier, _ = ReadSummary(dir) // with none that can be read, the folder holds no run
	return f, nil
}

// Path gives the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Has reports whether the folder has a file.
func (f *Folder) Has(name string) bool {
	_, err := os.Lstat(f.Path(name))
	return err == nil
}

// The system drops the lock when its holder dies, however that happens.
func (f *Folder) takeLock() error {
	taken, err := f.lock.TryLock()
	if err != nil {
		return fmt.Errorf("cannot write in the folder %s: %w", f.Dir, err)
	}
	if !taken {
		return input.Errorf("the folder %s is in use by another run", f.Dir)
	}
	return nil
}

// InTheWay names a file that a run would replace, but for those allowed, or is empty.
func (f *Folder) InTheWay(allowed ...string) string {
	for _, name := range slices.Concat([]string{summaryFile, CaseFile}, results, f.framesFrom(0)) {
		if f.Has(name) && !slices.Contains(allowed, name) {
			return name
		}
	}
	return ""
}

// Claim makes and locks the folder.
func (f *Folder) Claim() error {
	if f.lock.Locked() {
		return nil
	}
	if err := safefile.MakeDir(f.Dir); err != nil {
		return err
	}
	if err := f.takeLock(); err != nil {
		return err
	}
	if f.Earlier == nil && f.Has(summaryFile) {
		return input.Errorf("another run has just taken the folder %s", f.Dir)
	}
	return nil
}

// Release unlocks the folder.
func (f *Folder) Release() error { return f.lock.Unlock() }

func (f *Folder) framesFrom(first int) (names []string) {
	entries, _ := os.ReadDir(f.Path(framesDir)) // with no such folder there are none
	for _, entry := range entries {
		if match := framePattern.FindStringSubmatch(entry.Name()); match != nil {
			if number, _ := strconv.Atoi(match[1]); number >= first {
				names = append(names, framesDir+"/"+entry.Name())
			}
		}
	}
	return names
}

func (f *Folder) remove(names []string) error {
	for _, name := range names {
		for _, path := range []string{f.Path(name), f.Path(name) + safefile.Partial} {
			if err := safefile.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

// Clear removes what an earlier run wrote, and nothing else.
func (f *Folder) Clear() error {
	names := slices.Concat(results, f.framesFrom(0))
	if f.Earlier != nil {
		for _, name := range f.Earlier.Inputs {
			names = append(names, "inputs/"+filepath.Base(name))
		}
		for _, name := range f.Earlier.Profiles {
			names = append(names, profileFile(name))
		}
	}
	defer safefile.SyncDir(f.Path(CheckpointFile))
	return f.remove(names)
}
