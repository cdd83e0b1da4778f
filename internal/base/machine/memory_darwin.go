package machine

import "golang.org/x/sys/unix"

// MemoryLimits lists those that are known.
func MemoryLimits() []Limit {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []Limit{installed(int64(bytes))}
}
