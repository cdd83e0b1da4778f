//go:build unix

package main

import (
	"os"
	"os/signal"
	"syscall"
)

// warningSignals are those of batch systems before a limit, and of a terminal that has gone.
func warningSignals() []os.Signal {
	signals := []os.Signal{syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU, syscall.SIGALRM}
	if signal.Ignored(syscall.SIGHUP) { // as under nohup
		return signals
	}
	return append(signals, syscall.SIGHUP)
}
