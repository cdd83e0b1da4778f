package safefile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// Windows will not replace or remove a file that a virus scanner, an indexer or a
// viewer has open. A scan of a large checkpoint takes seconds.
const patience = 15 * time.Second

// Rename is os.Rename, but waits for other programs to let go of either file.
func Rename(from, to string) error {
	return whenFree(func() error { return os.Rename(from, to) })
}

// Remove is os.Remove, but waits for other programs to let go of the file.
func Remove(path string) error {
	return whenFree(func() error { return os.Remove(path) })
}

func create(path string) (file *os.File, err error) {
	err = whenFree(func() error {
		file, err = os.Create(path)
		return err
	})
	return file, err
}

func whenFree(attempt func() error) error {
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		if err := attempt(); !isHeld(err) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}

func isHeld(err error) bool {
	const accessDenied, sharingViolation, lockViolation, userMappedFile = 5, 32, 33, 1224
	code, _ := errors.AsType[syscall.Errno](err)
	return runtime.GOOS == "windows" && (code == accessDenied || code == sharingViolation || code == lockViolation || code == userMappedFile)
}
