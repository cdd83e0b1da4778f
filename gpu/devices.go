package gpu

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

// Devices lists the usable devices, hardware first. On Linux, where
// CUDA_VISIBLE_DEVICES or ROCR_VISIBLE_DEVICES names cards, the hardware is those
// cards alone, in that order.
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

// A search gathers the surfaces that work, and why others do not.
type search struct {
	set                []allotment
	hardware, software []surface
	causes             []string
}

func usableSurfaces() ([]surface, error) {
	var s search
	if runtime.GOOS == "linux" {
		s.set = allotments(os.LookupEnv)
	}
	if err := s.tryCards(); err != nil {
		return nil, err
	}
	for _, find := range []func() (surface, error){eglSurfaceless, hiddenWindow} {
		if len(s.hardware)+len(s.software) == 0 {
			s.tryDefault(find)
		}
	}
	usable := slices.Concat(s.hardware, s.software)
	if len(usable) == 0 {
		advice := "Install your card's driver, or Mesa: apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri"
		if runtime.GOOS == "windows" {
			advice = "Install the driver from your card's maker"
		}
		return nil, fmt.Errorf("%w (%s). %s", ErrUnavailable, strings.Join(slices.Compact(s.causes), "; "), advice)
	}
	for i := range usable {
		usable[i].device.Index = i
	}
	return usable, nil
}

// tryCards never opens a card that the variables keep for others. It fails only
// where they name a card that cannot be had, since any other would be the wrong one.
func (s *search) tryCards() error {
	surfaces, cards, err := eglDevices(len(s.set) > 0)
	if err != nil {
		s.causes = append(s.causes, err.Error())
	}
	allotted, by, err := allot(cards, s.set)
	if err != nil {
		return err
	}
	for _, place := range allotted {
		if err := s.try(surfaces[place], nil); err != nil {
			return fmt.Errorf("a card of %v cannot be used: %w", by, err)
		}
	}
	if len(s.software) > 0 { // Mesa stands in for a card that it cannot drive
		return fmt.Errorf("a card of %v has no OpenGL driver", by)
	}
	for place, c := range cards {
		switch { // any error is among the causes
		case c.maker == otherMaker && c.node == "": // a software device, or else a card that tells nothing of itself
			_ = s.try(surfaces[place], s.set)
		case len(allotted) > 0:
		case hides(s.set, c):
			s.causes = append(s.causes, fmt.Sprintf("%v hides a card", s.set))
		default:
			_ = s.try(surfaces[place], nil)
		}
	}
	return nil
}

// tryDefault takes whichever device the system gives, unless that could be another job's card.
func (s *search) tryDefault(find func() (surface, error)) {
	found, err := find()
	if err != nil {
		s.causes = append(s.causes, err.Error())
	} else if found.makeCurrent != nil {
		_ = s.try(found, s.set) // it is among the causes
	}
}

// try opens a surface once. Hardware is refused if there are variables that it has not been held against.
func (s *search) try(found surface, unheeded []allotment) error {
	c, err := start(found, false)
	if err == nil {
		found.device = c.device
		_ = c.Close() // it has done no work that could have failed
		switch {
		case found.device.Software:
			s.software = append(s.software, found)
		case len(unheeded) == 0:
			s.hardware = append(s.hardware, found)
		default:
			err = fmt.Errorf("%v is set, and may not allow %s", unheeded[0], found.device.Name)
		}
	}
	if err != nil {
		s.causes = append(s.causes, err.Error())
	}
	return err
}
