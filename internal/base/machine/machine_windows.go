package machine

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// MemoryLimits lists those that are known.
func MemoryLimits() []Limit {
	var status struct {
		length, _   uint32
		_           [2]uint64
		commitLimit uint64 // memory and paging files
		_           [4]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if done, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); done == 0 {
		return nil
	}
	return []Limit{installed(int64(status.commitLimit))}
}

func freeDisk(dir string) (bytes int64, known bool) {
	var free uint64
	name, err := windows.UTF16PtrFromString(dir)
	known = err == nil && windows.GetDiskFreeSpaceEx(name, &free, nil, nil) == nil
	return int64(free), known
}
