//go:build !linux && !darwin && !windows

package machine

// MemoryLimits knows of none here.
func MemoryLimits() []Limit { return nil }

func freeDisk(string) (bytes int64, known bool) { return 0, false }
