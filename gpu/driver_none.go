//go:build !cgo || darwin

package gpu

import "unsafe"

// A build with no GL finds no surface, so no driver is ever made. This one only
// lets the rest of the package compile.
type driver struct {
	err     error
	release func()
	usage   Usage
	timing  bool
}

func newDriver(bool, func()) (*driver, Device)          { return nil, Device{} }
func (*driver) fail(error)                              {}
func (*driver) check() error                            { return ErrUnavailable }
func (*driver) finish()                                 {}
func (*driver) collectTimes()                           {}
func (*driver) checkAllGuards()                         {}
func (*driver) allocate(*Buffer)                        {}
func (*driver) free(*Buffer)                            {}
func (*driver) fill(*Buffer, int, int, uint32)          {}
func (*driver) write(*Buffer, int, int, unsafe.Pointer) {}
func (*driver) copy(uint32, *Buffer, int, int)          {}
func (*driver) link(*Program, string)                   {}
func (*driver) dispatch(*Program, int, int, []Arg)      {}

type stagedCopy struct{}

func (*driver) stage(*Buffer, int, int) stagedCopy                  { return stagedCopy{} }
func (*driver) collect(*stagedCopy, int, unsafe.Pointer, bool) bool { return true }
