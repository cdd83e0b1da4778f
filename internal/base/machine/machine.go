// Package machine tells how much memory and disk this process can have.
package machine

import (
	"os"
	"path/filepath"
)

// A Limit bounds the memory that the process can fill.
type Limit struct {
	// Phrase leads up to the amount in a message, as in "this machine has".
	Phrase string
	Bytes  int64
	// Shared tells that the job's other processes on this machine count too.
	Shared bool
}

func installed(bytes int64) Limit { return Limit{"this machine has", bytes, true} }

// FreeDisk tells the room for a folder, which need not exist yet.
func FreeDisk(dir string) (bytes int64, known bool) {
	for {
		if _, err := os.Stat(dir); err == nil || dir == filepath.Dir(dir) {
			return freeDisk(dir)
		}
		dir = filepath.Dir(dir)
	}
}
