package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
	"github.com/lariat-stats/lariat/dataframe"
)

func TestJudge(t *testing.T) {
	for _, test := range []struct {
		family  workload.Family
		mean    []float64
		want    float64
		failure string
	}{
		{workload.Gaussian, []float64{2, 3}, 5, ""},
		{workload.Binomial, []float64{0.5, 0.75}, math.Log(8), ""},
		{workload.Binomial, []float64{1, 0}, 0, ""},
		{workload.Binomial, []float64{1, 1}, 0, "row 2"},
		{workload.Gaussian, []float64{math.NaN(), 0}, 0, "row 1"},
		{workload.Gaussian, []float64{1}, 0, "1 predictions for 2 rows"},
	} {
		got := timing{Solver: "mgcv", Score: peer.Score{Predicted: [][]float64{test.mean}}}
		got.judge(test.family, []float64{1, 0})
		if test.failure != "" {
			wantText(t, got.Failure, test.failure)
		} else if !got.answered() || math.Abs(got.Errors[0]-test.want) > 1e-15 {
			t.Errorf("%+v: got %+v", test, got)
		}
	}
}

func TestHeldOutRowsAreKeptFromTraining(t *testing.T) {
	b := bench{options: options{scale: 0.001}, dir: t.TempDir()}
	task := &peer.Task{Job: workload.Jobs()[0], File: filepath.Join(b.dir, "table.csv")}
	task.HeldOut = 0.25
	r, heldOut, err := b.writeTable(t.Context(), task)
	if err != nil {
		t.Fatal(err)
	}
	train, err := os.ReadFile(task.File)
	if err != nil {
		t.Fatal(err)
	}
	test, err := dataframe.Read(task.TestFile)
	if err != nil {
		t.Fatal(err)
	}
	if rows := strings.Count(string(train), "\n") - 1; r.Rows != 300 || rows != 225 || test.Len() != 75 {
		t.Errorf("%d rows were split into %d and %d", r.Rows, rows, test.Len())
	}
	if response, _ := test.Column(task.Response); !slices.Equal(heldOut, response.Floats()) {
		t.Error("the responses to score are not those of the rows to predict")
	}
}

func TestContest(t *testing.T) {
	model := func(name string, seconds float64, errors ...float64) timing {
		return timing{Solver: name, Score: peer.Score{Seconds: seconds, CPU: 2 * seconds}, Errors: errors}
	}
	refused := timing{Solver: "s(.)", Failure: "no such function"}
	fast, slow := []timing{model("mgcv", 10, 1)}, []timing{model("mgcv", 40, 1)}
	rep := &report{Results: []*result{
		{Name: "a", Models: []timing{model(".", 1, 2, 4), model("s(.)", 2, 3, 5)}, Peers: fast},
		{Name: "b", Models: []timing{model(".", 1, 8, 9), refused}, Peers: slow},
	}}
	tables := rep.contest()
	wantText(t, tables[0].String(), "| b | 8.000 | – | – | – | – | 1.000 |", "| ÷ mgcv | 4.000 | 3.000 (1 of 2) | – |")
	wantText(t, tables[1].String(), "| ÷ mgcv | 6.000 | 5.000 (1 of 2) |")
	wantText(t, tables[2].String(), "| a | 1.00 | 2.00 |", "| ÷ mgcv | 0.0500 |")
	wantText(t, tables[3].String(), "| a | 2.00 | 4.00 |")
	wantText(t, strings.Join(rep.notes(), "\n"), "b, s(.): no such function")
}
