package workload

import "strings"

// The endings of the names of the smaller workloads in [Scaling].
const (
	TenthOfN = "-tenth-n"
	TenthOfP = "-tenth-p"
)

// Scaling returns the wide, tall and sparse workloads, each followed by itself
// with a tenth of the rows and with a tenth of the columns.
func Scaling() []Spec {
	var specs []Spec
	for _, s := range Main() {
		switch s.Name[strings.LastIndex(s.Name, "-")+1:] {
		case "wide", "huge", "tall", "sparse":
			rows, columns := s, s
			rows.Name, rows.N = s.Name+TenthOfN, s.N/10
			columns.Name, columns.P = s.Name+TenthOfP, s.P/10
			specs = append(specs, s, rows, columns)
		}
	}
	return specs
}
