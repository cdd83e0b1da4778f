package machine

import (
	"math"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestTheLeastCgroupLimitHolds(t *testing.T) {
	const top = "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   int64
	}{
		"a step of a job": {"0::/slurm/job/step", map[string]string{"slurm/job/step/memory.max": "max", "slurm/job/memory.max": "4000", "slurm/memory.max": "9000"}, 4000},
		"a container":     {"0::/", map[string]string{"memory.max": "500"}, 500},
		"version 1":       {"5:cpu:/a\n4:blkio,memory:/docker/b\n0::/", map[string]string{"memory/memory.limit_in_bytes": "700", "a/memory.max": "1"}, 700},
		"none":            {"0::/user", map[string]string{"user/memory.max": "max"}, math.MaxInt64},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups + "\n")}}
		for file, text := range c.files {
			root[top+file] = &fstest.MapFile{Data: []byte(text + "\n")}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestAFolderNeedNotExistForItsDiskToBeKnown(t *testing.T) {
	if free, known := FreeDisk(filepath.Join(t.TempDir(), "out", "run")); !known || free <= 0 {
		t.Errorf("got %d, %v", free, known)
	}
}
