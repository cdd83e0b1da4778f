package host

import (
	"context"
	"errors"

	"sdpd/internal/input"
)

var (
	// ErrBadInput marks a refusal. Nothing has been written or changed, and a
	// simulation can go on. [errors.As] finds an [*InputError] in it.
	ErrBadInput = errors.New("bad input")
	// ErrFailed marks a failure of the work itself: a blow-up, a device that is
	// missing or lost, a full disk.
	ErrFailed = errors.New("the run failed")
)

// InputError is the first fault that was found in the input.
type InputError struct {
	File    string // or "--set" for an override; empty for an argument
	Line    int    // 0 if there is none
	Key     string // such as "fluid.kT", if the fault has one
	Message string
}

func (e *InputError) Error() string {
	return input.Problem{File: e.File, Line: e.Line, Key: e.Key, Message: e.Message}.Error()
}

// A markedError keeps an error's text, and matches its marks too.
type markedError struct {
	error
	marks []error
}

func (e *markedError) Unwrap() []error { return append([]error{e.error}, e.marks...) }

// mark gives an error its kind. Every exported function passes its error through it.
func mark(err error) error {
	var problem input.Problem
	var problems input.Problems
	switch {
	case err == nil || errors.As(err, new(*markedError)):
		return err
	case errors.As(err, &problems):
		problem = problems[0]
	case !errors.As(err, &problem):
		return &markedError{err, []error{ErrFailed}}
	}
	return &markedError{err, []error{ErrBadInput, &InputError{problem.File, problem.Line, problem.Key, problem.Message}}}
}

// markUnder is mark for work that a context may have stopped.
func markUnder(ctx context.Context, err error) error {
	if err != nil && errors.Is(err, context.Cause(ctx)) {
		return &markedError{err, []error{ctx.Err()}}
	}
	return mark(err)
}

func refuse(format string, args ...any) error { return mark(input.Errorf(format, args...)) }
