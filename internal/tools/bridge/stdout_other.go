//go:build !unix

package bridge

import "os"

// TakeStdout gives the standard output, for the replies.
func TakeStdout() (*os.File, error) { return os.Stdout, nil }
