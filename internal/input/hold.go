package input

import (
	"io"
	"os"
	"runtime"
)

// Hold keeps a large file open in place of a copy in memory, until the reader is garbage.
// It stays the same file when another takes its name. Hold gives nil for a file that
// should be read whole: a small or odd one, or any on Windows, which could not replace it.
func Hold(path string) *io.SectionReader {
	const large = 1 << 20
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < large || runtime.GOOS == "windows" {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	size, _ := file.Seek(0, io.SeekEnd) // it may have been replaced just now
	return io.NewSectionReader(file, 0, size)
}
