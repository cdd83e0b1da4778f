//go:build !unix

package main

import "os"

func warningSignals() []os.Signal { return nil }
