//go:build !cgo || darwin || headless

package viewer

import (
	"context"
	"errors"

	"sdpd/host"
)

// Show has no window to show in this build.
func Show(_ context.Context, c host.Case, _ func(string)) error {
	if _, err := c.Check(); err != nil {
		return err
	}
	return errors.New("this build of sdpd cannot use a display; " + useRun)
}
