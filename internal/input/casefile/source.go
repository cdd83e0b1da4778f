package casefile

import (
	"io"
	"os"
	"slices"
	"strings"

	"sdpd/cases"
	"sdpd/internal/input"
)

// Source is a case's text, which can be read again with other overrides. It keeps
// the files that it has read, so what later happens on the disk does not reach it.
type Source struct {
	path    string
	text    []byte
	builtIn bool
	files   map[string][]byte
	folders map[string][]string
	held    map[string]*io.SectionReader
}

// NewSource takes the text if there is any, and else the file or the built-in case at path.
func NewSource(path, text string) (s *Source, err error) {
	s = &Source{path: path, text: []byte(text), files: map[string][]byte{}, folders: map[string][]string{}, held: map[string]*io.SectionReader{}}
	switch info, missing := os.Stat(path); {
	case text != "":
	case missing == nil && !info.IsDir() || strings.ContainsAny(path, `./\`):
		s.text, err = input.ReadFile(path, maxFileBytes)
	case slices.Contains(cases.Names(), strings.ToLower(path)):
		s.path, s.builtIn = strings.ToLower(path), true
		s.text, _ = cases.Text(s.path)
	default:
		_, err = BuiltIn(path, nil) // it suggests a name
	}
	if err == nil && len(s.text) > maxFileBytes {
		err = input.Problem{File: path, Message: "is larger than the limit of " + input.Bytes(maxFileBytes)}
	}
	return s, err
}

// Text is that of the user's own case, and empty for a built-in one.
func (s *Source) Text() string {
	if s.builtIn {
		return ""
	}
	return string(s.text)
}

// Read gives a new case, with overrides of the form key=value.
func (s *Source) Read(overrides []string) (*Case, error) {
	return parse(s.path, s.text, overrides, disk{s.readFile, s.list, s.hold})
}

func (s *Source) hold(path string) *io.SectionReader {
	if _, found := s.held[path]; !found {
		s.held[path] = input.Hold(path)
	}
	return s.held[path]
}

func (s *Source) list(folder string) (names []string, err error) {
	names, found := s.folders[folder]
	if !found {
		if names, err = realDisk.list(folder); err == nil {
			s.folders[folder] = names
		}
	}
	return names, err
}

func (s *Source) readFile(path string, limit int64) (data []byte, err error) {
	data, found := s.files[path]
	if !found && s.builtIn {
		data, found = cases.Text(path)
	}
	if !found {
		if data, err = input.ReadFile(path, limit); err == nil {
			s.files[path] = data
		}
	}
	return data, err
}
