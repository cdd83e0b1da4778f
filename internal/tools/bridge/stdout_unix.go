//go:build unix

package bridge

import (
	"os"

	"golang.org/x/sys/unix"
)

// TakeStdout keeps the standard output for the replies. What a driver prints there goes to standard error.
func TakeStdout() (*os.File, error) {
	own, err := unix.FcntlInt(uintptr(unix.Stdout), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(own), "replies"), unix.Dup2(unix.Stderr, unix.Stdout)
}
