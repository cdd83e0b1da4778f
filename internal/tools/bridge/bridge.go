// Package bridge answers the Python package, whose child process this program is.
// It holds one simulation, or reads any number of saved runs.
package bridge

import (
	"errors"
	"io"
	"regexp"
	"time"

	"sdpd/host"
	"sdpd/internal/input"
)

// Serve answers requests until the input ends, as it does when the parent dies.
// Work that is still going on a second later is left for the exit to end.
func Serve(in io.Reader, out io.Writer) error {
	requests, done := make(chan request), make(chan struct{})
	go func() {
		defer close(done)
		var s server
		for r := range requests {
			_ = s.answer(r).write(out) // with no one to read it, the input ends too
		}
		if s.live != nil {
			_ = s.live.Close()
		}
	}()
	r, err := readRequest(in)
	for ; err == nil; r, err = readRequest(in) {
		requests <- r
	}
	close(requests)
	select {
	case <-done:
	case <-time.After(time.Second):
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

type server struct {
	live   *simulation
	saved  savedRuns
	noFile bool // the case came as a dict
}

// place is how a message begins that is about a case with no file.
var place = regexp.MustCompile(`(?m)(^|: )case\.toml(:\d+)?: `)

// tidy drops a file and a line that the user has never seen.
func (s *server) tidy(message string) string {
	if s.noFile {
		return place.ReplaceAllString(message, "$1")
	}
	return message
}

func (s *server) answer(r request) (a reply) {
	var err error
	switch {
	case r.Run > 0:
		a, err = s.saved.answer(r)
	case s.live == nil:
		s.noFile = r.Text != ""
		s.live, a, err = start(r)
	default:
		a, err = s.live.answer(r)
	}
	if err != nil {
		a = reply{Error: &failure{Message: s.tidy(err.Error()), BadInput: input.IsBad(err), UnknownName: errors.As(err, new(unknownName))}}
		if problem, found := errors.AsType[*host.InputError](err); found {
			a.Error.Key = problem.Key
		}
	}
	if s.live != nil {
		for _, text := range s.live.freshWarnings() {
			a.Warnings = append(a.Warnings, s.tidy(text))
		}
	}
	return a
}

func (r request) options() host.Options {
	return host.Options{Backend: r.Backend, Device: r.Device, Set: r.Set}
}
