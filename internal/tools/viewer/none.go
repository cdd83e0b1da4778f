//go:build !cgo || darwin || headless

package viewer

import (
	"context"
	"errors"

	"sdpd/internal/engine/sim"
)

// Show has no window to show in this build.
func Show(context.Context, func() (*sim.Simulation, error), func(string)) error {
	return errors.New("this build of sdpd cannot use a display; " + useRun)
}
