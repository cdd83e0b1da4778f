//go:build !linux

package sim

// hostMemory is not known here.
func hostMemory() int64 { return 0 }
