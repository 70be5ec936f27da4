package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit returns the least memory limit of the process's control groups and their
// ancestors, in either version, or +Inf. The file system is rooted at /.
//
// In a container the group's own folder is often mounted as the top of the hierarchy, so
// that the path does not exist. Walking up reaches it all the same.
func cgroupLimit(root fs.FS) float64 {
	bytes := math.Inf(1)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // Without it there is no limit.
	for line := range strings.Lines(string(groups)) {
		// A line is id:controllers:path, and version 2 lists no controllers.
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			bytes = min(bytes, firstNumber(root, path.Join(mount, group, file)))
			if group == "/" {
				break
			}
		}
	}
	return bytes
}

// firstNumber returns the number that starts a file, or +Inf if there is none, as for "max".
func firstNumber(root fs.FS, name string) float64 {
	text, _ := fs.ReadFile(root, name) // A file that cannot be read has no number.
	word, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	number, err := strconv.ParseUint(word, 10, 64)
	if err != nil {
		return math.Inf(1)
	}
	return float64(number)
}
