package output

import (
	"bytes"
	"io"
	"os"

	"sdpd/internal/base/safefile"
)

// A scratch keeps blocks for a while: the first in memory, and the rest in a file.
type scratch struct {
	path   string
	memory []byte
	file   *os.File
	filed  int64
}

// An extent is where a scratch has a block.
type extent struct {
	inFile      bool
	start, size int64
}

func (s *scratch) put(block []byte) (at extent, err error) {
	const inMemory = 2 << 20
	size := int64(len(block))
	if len(s.memory)+len(block) <= inMemory {
		s.memory = append(s.memory, block...)
		return extent{false, int64(len(s.memory)) - size, size}, nil
	}
	if s.file == nil {
		if s.file, err = os.Create(s.path); err != nil {
			return at, err
		}
	}
	_, err = s.file.Write(block)
	s.filed += size
	return extent{true, s.filed - size, size}, err
}

func (s *scratch) get(at extent) io.Reader {
	if at.inFile {
		return io.NewSectionReader(s.file, at.start, at.size)
	}
	return bytes.NewReader(s.memory[at.start:][:at.size])
}

func (s *scratch) free() {
	if s.file != nil {
		_, _ = s.file.Close(), safefile.Remove(s.path) // or else the next run does
		s.file = nil
	}
}
