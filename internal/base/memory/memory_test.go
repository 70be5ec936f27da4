package memory

import (
	"math"
	"runtime/debug"
	"testing"
	"testing/fstest"
)

func TestCgroupLimitIsTheLeastUpTheHierarchy(t *testing.T) {
	const v1, v2 = "sys/fs/cgroup/memory/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   float64
	}{
		"none":      {"", nil, math.Inf(1)},
		"unlimited": {"0::/a\n", map[string]string{v2 + "a/memory.max": "max\n"}, math.Inf(1)},
		"parent": {"0::/a/b\n", map[string]string{
			v2 + "a/b/memory.max": "900\n", v2 + "a/memory.max": "500\n", v2 + "c/memory.max": "100\n",
		}, 500},
		"container": {"0::/../host:1\n", map[string]string{v2 + "memory.max": "700\n"}, 700},
		"version 1": {"5:cpu:/c\n4:blkio,memory:/a/b\n0::/\n", map[string]string{
			v1 + "a/b/memory.limit_in_bytes": "9223372036854771712\n", v1 + "a/memory.limit_in_bytes": "300\n",
			v1 + "c/memory.limit_in_bytes": "100\n", v2 + "c/memory.max": "100\n",
		}, 300},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: the limit is %g, want %g", name, got, c.want)
		}
	}
}

func TestConfiningTheCollectorDoesNotLowerTheLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	before := current()
	Confine()
	if after := current(); after.source != before.source || float64(debug.SetMemoryLimit(-1)) > before.bytes {
		t.Errorf("the limit went from %v to %v, and the collector's is %d", before, after, debug.SetMemoryLimit(-1))
	}
}
