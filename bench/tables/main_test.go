package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/program"
)

// printed is the JSON of a cross-validation of two values of α.
const printed = `{"cv": {"alpha": 1, "lambda": [2, 1], "mean": [null, 0.5], "converged": [true, true], "curves": [
	{"alpha": 0.5, "lambda": [4, 2], "converged": [true, true]}, {"alpha": 1, "lambda": [2, 1]}]},
	"path": [{"converged": true, "relaxed": {"converged": true}}]}`

// TestMain lets the test's binary stand in for the launcher, and for the command that it launches.
func TestMain(m *testing.M) {
	switch _, launched := os.LookupEnv(usageVariable); {
	case launched && os.Args[1] == "cv":
		fmt.Println(printed)
	case launched:
		main()
	default:
		log.SetOutput(io.Discard)
		m.Run()
	}
}

func wantText(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestARunWithoutR(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"PATH", "XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	file := filepath.Join(t.TempDir(), "results.json")
	var out strings.Builder
	args := []string{"-jobs", "claims|spectra", "-scale", "0.005", "-repeats", "1", "-lariat", self, "-json", file}
	if err := run(t.Context(), args, &out); err != nil {
		t.Fatal(err)
	}
	wantText(t, out.String(), "shrunk", "| claims | ", "| 0.5000 | yes |", " | 0.1 |\n", "Skipped spectra", "Skipped glum")
	saved, err := program.Reuse[report](file, "")
	if err != nil || len(saved.Results) != 1 || saved.Results[0].Rows != 1500 || saved.Results[0].OneCore.Seconds <= 0 {
		t.Errorf("saved %+v, with error %v", saved, err)
	}
}

func TestBadFlags(t *testing.T) {
	for args, want := range map[string]string{
		"-suite mian": "no suite", "-jobs clams": "no jobs", "-peers lars": "no peer", "-scale 0": "-scale",
		"claims": "-jobs", "-reuse main.go": "not the JSON file",
	} {
		if err := run(t.Context(), strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v; want an error with %q", args, err, want)
		}
	}
}

func TestOutput(t *testing.T) {
	decode := func(text string) (out output) {
		if err := json.Unmarshal([]byte(text), &out); err != nil {
			t.Fatal(err)
		}
		return out
	}
	out := decode(printed)
	if got := out.grids([]float64{0.5, 1}); !reflect.DeepEqual(got, [][]float64{{4, 2}, {2, 1}}) {
		t.Errorf("the grids are %v", got)
	}
	pieces := strings.Split(printed, "true")
	for k := 1; k < len(pieces); k++ {
		text := strings.Join(pieces[:k], "true") + "false" + strings.Join(pieces[k:], "true")
		if out := decode(text); out.converged() {
			t.Errorf("%s counts as converged", text)
		}
	}
}

// sample is a result in which Lariat is 20 times faster than glmnet, with the same score.
func sample() *result {
	timed := func(solver string, seconds float64) timing {
		return timing{Solver: solver, Score: peer.Score{Seconds: seconds, Best: 2}}
	}
	return &result{Name: "j", Rows: 1000, FrameBytes: 2e6, PeakBytes: 5e7,
		AllCores: timed(lariat, 0.5), OneCore: timed(lariat, 0.9), Peers: []timing{timed(peer.Glmnet, 10)}}
}

func TestComparisonJudgesBothAnswers(t *testing.T) {
	for want, change := range map[string]func(*result){
		"| j | 0.500 | 0.900 | 10.0 | 20.0 | 2.000 | 2.000 | yes | 50.0 | 2.0 |": func(*result) {},

		"| 10.0 | 20.0 | 2.019 |":               func(r *result) { r.AllCores.Best = 2.019 },
		"| 10.0 | **worse score** |":            func(r *result) { r.AllCores.Best = 2.021 },
		"| 10.0† | 20.0 |":                      func(r *result) { r.Peers[0].Best = 2.021 },
		"| wrong | – |":                         func(r *result) { r.Peers[0].Best = 5 },
		"| over 10 s | over 20.0 | 2.000 | – |": func(r *result) { r.Peers[0].Stopped = true },
		"| no answer | – |":                     func(r *result) { r.Peers[0].Failure = "it crashed" },
		"| **no** |":                            func(r *result) { r.Unconverged = true },
	} {
		r := sample()
		change(r)
		wantText(t, (&report{Results: []*result{r}}).comparison()[0].String(), want)
	}
}

func TestGrowth(t *testing.T) {
	tenth := sample()
	tenth.Name, tenth.AllCores.Seconds, tenth.Unconverged = "j-tenth", 0.04, true
	wantText(t, (&report{Results: []*result{tenth, sample()}}).growth()[0].String(),
		"--: |\n| j | 1000 | 0.0400 | 0.500 | 12.5 | **no** |")
}

func TestOnlyWhatStillHoldsIsReused(t *testing.T) {
	for name, test := range map[string]struct {
		change func(*result)
		reused bool
	}{
		"the same job":    {func(*result) {}, true},
		"another table":   {func(r *result) { r.Checksum++ }, false},
		"a failure":       {func(r *result) { r.Peers[0].Failure = "it crashed" }, false},
		"the same limit":  {func(r *result) { r.Peers[0].Stopped = true }, true},
		"a shorter limit": {func(r *result) { r.Peers[0].Stopped, r.Peers[0].Seconds = true, 9 }, false},
	} {
		earlier := sample()
		test.change(earlier)
		b := bench{options: options{limit: 10 * time.Second}, earlier: []*result{earlier}}
		task := &peer.Task{File: filepath.Join(t.TempDir(), "table.csv")}
		if got := b.timePeer(t.Context(), peer.OnTables()[0], sample(), task); got.Reused != test.reused {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
