package format

import (
	"strconv"
	"strings"
)

// DistinctNames calls a column without a name V and its position, and adds _2,
// _3 and so on to repeats. A name that the file gives once is never changed.
func DistinctNames(given []string) (names []string, unnamed []bool) {
	names, unnamed = make([]string, len(given)), make([]bool, len(given))
	taken := make(map[string]bool, len(given))
	for j, name := range given {
		unnamed[j] = strings.TrimSpace(name) == ""
		if !unnamed[j] && !taken[name] {
			names[j], taken[name] = name, true
		}
	}
	repeats := map[string]int{}
	for j, base := range given {
		if names[j] != "" {
			continue
		}
		if unnamed[j] {
			base = "V" + strconv.Itoa(j+1)
		}
		for names[j] = base; taken[names[j]]; repeats[base]++ {
			names[j] = base + "_" + strconv.Itoa(repeats[base]+2)
		}
		taken[names[j]] = true
	}
	return names, unnamed
}
