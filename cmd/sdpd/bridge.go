package main

import (
	"os"
	"os/signal"

	"sdpd/internal/tools/bridge"
)

// bridgeCommand is the child process of the Python package.
type bridgeCommand struct{}

func (bridgeCommand) Run() error {
	signal.Notify(make(chan os.Signal, 1), os.Interrupt) // Ctrl-C reaches both, and is the parent's to act on
	out, err := bridge.TakeStdout()
	if err != nil {
		return err
	}
	return bridge.Serve(os.Stdin, out)
}
