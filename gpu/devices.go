package gpu

import (
	"fmt"
	"slices"
	"strings"
)

// Devices lists the usable devices, hardware first.
func Devices() ([]Device, error) {
	surfaces, err := usableSurfaces()
	devices := make([]Device, len(surfaces))
	for i, s := range surfaces {
		devices[i] = s.device
	}
	return devices, err
}

// A surface is a way to get a context: an EGL display or a hidden window.
type surface struct {
	// makeCurrent gives the calling thread a context with the GL functions loaded.
	makeCurrent func(debug bool) (release func(), err error)
	device      Device
}

func usableSurfaces() ([]surface, error) {
	var usable []surface
	var causes []string
	for _, find := range []func() ([]surface, error){eglDevices, eglSurfaceless, hiddenWindow} {
		found, err := find()
		if err != nil {
			causes = append(causes, err.Error())
		}
		for _, s := range found {
			c, err := start(s, false)
			if err != nil {
				causes = append(causes, err.Error())
				continue
			}
			s.device = c.device
			usable = append(usable, s)
			_ = c.Close() // it has done no work that could have failed
		}
		if len(usable) > 0 {
			break
		}
	}
	if len(usable) == 0 {
		return nil, fmt.Errorf("%w (%s). Install your card's driver, or Mesa: "+
			"apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri",
			ErrUnavailable, strings.Join(slices.Compact(causes), "; "))
	}
	var ordered []surface
	for _, software := range []bool{false, true} {
		for _, s := range usable {
			if s.device.Software == software {
				s.device.Index = len(ordered)
				ordered = append(ordered, s)
			}
		}
	}
	return ordered, nil
}
