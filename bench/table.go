package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
)

// absent fills a cell for what was not measured.
const absent = "–"

// A table has a caption, and a header as its first row.
type table struct {
	caption string
	rows    [][]string
}

func (t *table) add(cells ...[]string) { t.rows = append(t.rows, slices.Concat(cells...)) }

func (t table) String() string {
	rule := append([]string{"---"}, slices.Repeat([]string{"--:"}, len(t.rows[0])-1)...)
	text := t.caption + "\n\n"
	for _, row := range slices.Insert(slices.Clone(t.rows), 1, rule) {
		text += "| " + strings.Join(row, " | ") + " |\n"
	}
	return text
}

func mainTables(rep *report) []table {
	return []table{speedTable(rep), accuracyTable(rep), resourceTable(rep)}
}

func speedTable(rep *report) table {
	t := table{caption: "Time in ms. † marks an answer that misses the accuracy bound."}
	t.add([]string{"Workload", "Lariat, 1 core", "Lariat, all cores"}, rep.peerNames(),
		[]string{"× glmnet", "Target", "Met", "× fastest peer"})
	for _, r := range rep.Results {
		t.add([]string{r.Name}, rep.cells(r, timeCell), []string{
			speedUp(r.AllCores, r.peer(peer.Glmnet)), fmt.Sprint(r.Target), r.verdict(), speedUp(r.AllCores, r.fastestPeer()),
		})
	}
	return t
}

func accuracyTable(rep *report) table {
	t := table{caption: "Accuracy: the worst excess objective ÷ the first λ's objective."}
	t.add([]string{"Workload", "Lariat, 1 core", "Lariat, all cores"}, rep.peerNames(), []string{"Reference's KKT", "CV curve gap"})
	for _, r := range rep.Results {
		kkt, curve := absent, absent
		if r.Reference.KKT != nil {
			kkt = scientific(*r.Reference.KKT)
		}
		if gap, compared := r.curveGap(); compared {
			curve = scientific(gap)
		}
		t.add([]string{r.Name}, rep.cells(r, excessCell), []string{kkt, curve})
	}
	return t
}

func resourceTable(rep *report) table {
	t := table{caption: "Lariat on all cores: peak memory beyond the data and the result, and distance from the machine's floor."}
	t.add([]string{"Workload", "X, MB", "Peak, MB", "Allowed, MB", "Within", "Floor", "Floor, ms", "× floor"})
	megabytes := func(bytes int) string { return fmt.Sprintf("%.1f", float64(bytes)/1e6) }
	for _, r := range rep.Results {
		if r.AllCores.quotable() {
			floor, kind := r.floor(rep.Machine)
			t.add([]string{r.Name, megabytes(r.Bytes), megabytes(r.Memory), megabytes(r.Allowance), yesOrNo(r.Memory <= r.Allowance),
				kind, figure(1000 * floor), figure(r.AllCores.Seconds / floor)})
		}
	}
	return t
}

func scalingTables(rep *report) []table {
	t := table{caption: "Growth of Lariat's time on all cores, in ms, from a tenth of the size. Linear growth is 10; a Gram matrix may take 100 in p."}
	t.add([]string{"Workload", "Tenth of", "λ values, tenth", "λ values, full", "Tenth", "Full", "Growth", "Limit", "Met"})
	for _, full := range rep.Results {
		for _, tenth := range rep.Results {
			dimension, limit := "n", 10.0
			switch strings.TrimPrefix(tenth.Name, full.Name) {
			case workload.TenthOfN:
			case workload.TenthOfP:
				if dimension = "p"; full.usesGram() {
					limit = 100
				}
			default:
				continue
			}
			met := yesOrNo(full.AllCores.Seconds <= limit*tenth.AllCores.Seconds)
			for _, r := range []*result{tenth, full} {
				if objection := r.objection(); objection != "" {
					met = "**no**: " + objection
				}
			}
			t.add([]string{full.Name, dimension, strconv.Itoa(len(tenth.Reference.Lambda)), strconv.Itoa(len(full.Reference.Lambda)),
				timeCell(tenth.AllCores), timeCell(full.AllCores), speedUp(tenth.AllCores, full.AllCores), fmt.Sprint(limit), met})
		}
	}
	if rep.peerNames() != nil {
		return []table{t, speedTable(rep), accuracyTable(rep)}
	}
	return []table{t}
}

// peerNames lists the peers that have a run anywhere in the report.
func (rep *report) peerNames() (names []string) {
	for _, p := range peer.All() {
		if slices.ContainsFunc(rep.Results, func(r *result) bool { return r.peer(p.Name).Solver != "" }) {
			names = append(names, p.Name)
		}
	}
	return names
}

// cells describes Lariat's two runs and then each peer's.
func (rep *report) cells(r *result, describe func(run) string) []string {
	cells := []string{describe(r.OneCore), describe(r.AllCores)}
	for _, name := range rep.peerNames() {
		cells = append(cells, describe(r.peer(name)))
	}
	return cells
}

func timeCell(r run) string {
	switch {
	case r.Solver == "":
		return absent
	case r.Failure != "":
		return "no answer"
	case !r.quotable():
		return "wrong"
	case r.Excess > accurate:
		return figure(1000*r.Seconds) + "†"
	}
	return figure(1000 * r.Seconds)
}

func excessCell(r run) string {
	if r.Objective == nil {
		return absent
	}
	return scientific(r.Excess)
}

func speedUp(fast, slow run) string {
	if !fast.quotable() || !slow.quotable() {
		return absent
	}
	return figure(slow.Seconds / fast.Seconds)
}

func yesOrNo(ok bool) string {
	if ok {
		return "yes"
	}
	return "**no**"
}

// figure writes a positive number with at least three significant digits, and no exponent.
func figure(v float64) string {
	decimals := min(max(2-math.Floor(math.Log10(v)), 0), 6)
	return strconv.FormatFloat(v, 'f', int(decimals), 64)
}

// scientific writes two significant digits, as in 1.2e-7.
func scientific(v float64) string {
	if v == 0 {
		return "0"
	}
	return strings.Replace(fmt.Sprintf("%.1e", v), "e-0", "e-", 1)
}
