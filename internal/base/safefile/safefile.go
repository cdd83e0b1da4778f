// Package safefile writes files that are whole or absent, whenever the program dies.
package safefile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Partial ends the name of a file that is still being written.
const Partial = ".partial"

// File is written beside its place. An older file there stays until Commit.
// Writes may go unchecked: their first error is kept.
type File struct {
	*bufio.Writer
	path string
	file *os.File
}

// Create begins a file, which needs Commit or Discard.
func Create(path string) (*File, error) {
	file, err := create(path + Partial)
	if err != nil {
		return nil, Blame(path, err)
	}
	return &File{bufio.NewWriterSize(file, 1<<18), path, file}, nil
}

// Commit syncs the file, and renames it.
func (f *File) Commit() error {
	err := cmp.Or(f.Flush(), f.file.Sync(), f.file.Close())
	if err == nil {
		err = Rename(f.path+Partial, f.path)
	}
	if err != nil {
		f.Discard()
	}
	return Blame(f.path, err)
}

// Discard removes the file, unless it is committed. It may be what fills the disk.
func (f *File) Discard() { _, _ = f.file.Close(), Remove(f.path+Partial) }

// Write makes a File of what fill writes.
func Write(path string, fill func(w *bufio.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if err := fill(f.Writer); err != nil {
		f.Discard()
		return Blame(path, err)
	}
	return f.Commit()
}

// Blame names the file that an error, if there is one, kept from being written.
func Blame(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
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
		return nil, Blame(path, err)
	}
	return &Log{file, length}, nil
}

// Append adds what fill writes, or after an error nothing.
func (l *Log) Append(fill func(w *bufio.Writer)) error {
	end := io.NewOffsetWriter(l.file, l.Length)
	w := bufio.NewWriterSize(end, 1<<16)
	fill(w)
	if err := w.Flush(); err != nil {
		l.CutTo(l.Length)
		return Blame(l.file.Name(), err)
	}
	added, err := end.Seek(0, io.SeekCurrent)
	l.Length += added
	return err
}

// CutTo drops what a failure has left beyond a length.
func (l *Log) CutTo(length int64) {
	l.Length = length
	_ = l.file.Truncate(length) // a resumed run cuts it anyway
}

// Sync waits until the log is on the disk.
func (l *Log) Sync() error { return l.file.Sync() }

// Close closes the file.
func (l *Log) Close() error { return l.file.Close() }
