package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// An interruption is the signal that ended a command.
type interruption syscall.Signal

func (i interruption) Error() string { return "stopped by a signal: " + syscall.Signal(i).String() }

// interruptible ends the context at a signal that asks for the end, or warns of it,
// so that a command can stop in good order. A second SIGINT ends the program at once.
// Go turns the closing of a Windows console into SIGTERM.
func interruptible(parent context.Context) context.Context {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, append(warningSignals(), os.Interrupt, syscall.SIGTERM)...)
	// A write to a pipe with no reader now only fails. Unlike Ignore, this is not passed on to ffmpeg.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go func() {
		number, _ := (<-signals).(syscall.Signal)
		signal.Reset(os.Interrupt)
		cancel(interruption(number))
	}()
	return ctx
}
