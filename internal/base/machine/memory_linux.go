package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// MemoryLimits lists those that are known.
func MemoryLimits() (limits []Limit) {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limits = append(limits, installed(int64(info.Totalram+info.Totalswap)*int64(info.Unit)))
	}
	root := os.DirFS("/")
	if bytes := cgroupLimit(root); bytes < math.MaxInt64 {
		limits = append(limits, Limit{"the cgroup of this job or container allows", bytes, true})
	}
	for _, u := range []struct {
		resource      int
		flag, counter string
	}{{unix.RLIMIT_AS, "-v", "VmSize"}, {unix.RLIMIT_DATA, "-d", "VmData"}} {
		var limit unix.Rlimit
		if unix.Getrlimit(u.resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			limits = append(limits, Limit{"ulimit " + u.flag + " leaves", max(0, int64(limit.Cur)-unfilled(root, u.counter)), false})
		}
	}
	return limits
}

// unfilled is what a counter of addresses has beyond the memory in use: the room that
// Go, libraries and threads reserve, with that of the threads to come.
func unfilled(root fs.FS, counter string) int64 {
	const stack = 8 << 20
	status, _ := fs.ReadFile(root, "proc/self/status") // without it, nothing is known to be reserved
	read := func(name string) (kiB int64) {
		words := strings.Fields(string(status))
		if i := slices.Index(words, name+":"); i >= 0 {
			kiB, _ = strconv.ParseInt(words[i+1], 10, 64)
		}
		return kiB
	}
	threads := max(0, 3*int64(runtime.GOMAXPROCS(0))+12-read("Threads"))
	reusable := []metrics.Sample{{Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(reusable)
	return max(0, (read(counter)-read("VmRSS"))<<10-int64(reusable[0].Value.Uint64())) + threads*stack
}

// cgroupLimit is the least of the process's groups and those above them, in either version.
func cgroupLimit(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there are none
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		mount, file := "sys/fs/cgroup", "memory.max"
		switch {
		case len(fields) < 3:
			continue
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, file = mount+"/memory", "memory.limit_in_bytes"
		case fields[1] != "":
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file)) // a container sees only its own group, at the top
			if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				least = min(least, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}
