// Package safefile writes files that are whole or absent, whenever the program dies.
package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Partial ends the name of a file that is still being written.
const Partial = ".partial"

// Write fills a file beside path, syncs it and renames it. An older file at path
// stays until then. Writes to w may go unchecked: its first error is kept.
func Write(path string, fill func(w *bufio.Writer) error) error {
	file, err := create(path + Partial)
	if err == nil {
		w := bufio.NewWriterSize(file, 1<<18)
		if err = fill(w); err == nil {
			err = w.Flush()
		}
		err = errors.Join(err, file.Sync(), file.Close())
	}
	if err == nil {
		err = Rename(path+Partial, path)
	}
	if err != nil {
		_ = Remove(path + Partial) // it is of no use, and may be what fills the disk
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return nil
}

// WriteBytes is Write for data in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w *bufio.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// cause drops the name of the partial file from an error.
func cause(err error) error {
	if pathErr := new(*os.PathError); errors.As(err, pathErr) {
		return (*pathErr).Err
	}
	if linkErr, is := errors.AsType[*os.LinkError](err); is {
		return linkErr.Err
	}
	return err
}

// MakeDir makes a folder and its parents.
func MakeDir(path string) error {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", path, cause(err))
	}
	return nil
}

// SyncDir makes the renames in the folder of path last. Not every system can.
func SyncDir(path string) {
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close()
	}
}

// Log is a file that only grows, and can be cut back to a length it once had.
type Log struct {
	file *os.File
	// Length is the number of bytes in it.
	Length int64
}

// OpenLog opens or makes a log, and cuts it to a length.
func OpenLog(path string, length int64) (*Log, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err == nil {
		if err = file.Truncate(length); err != nil {
			_ = file.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return &Log{file, length}, nil
}

// Append adds what fill writes, or after an error nothing.
func (l *Log) Append(fill func(w *bufio.Writer)) error {
	end := io.NewOffsetWriter(l.file, l.Length)
	w := bufio.NewWriterSize(end, 1<<16)
	fill(w)
	if err := w.Flush(); err != nil {
		_ = l.file.Truncate(l.Length) // a resumed run cuts it anyway
		return fmt.Errorf("cannot write %s: %w", l.file.Name(), cause(err))
	}
	added, err := end.Seek(0, io.SeekCurrent)
	l.Length += added
	return err
}

// Sync waits until the log is on the disk.
func (l *Log) Sync() error { return l.file.Sync() }

// Close closes the file.
func (l *Log) Close() error { return l.file.Close() }
