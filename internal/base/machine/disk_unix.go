//go:build linux || darwin

package machine

import "golang.org/x/sys/unix"

func freeDisk(dir string) (bytes int64, known bool) {
	var s unix.Statfs_t
	if unix.Statfs(dir, &s) != nil || s.Blocks == 0 {
		return 0, false
	}
	return int64(s.Bavail * uint64(s.Bsize)), true
}
