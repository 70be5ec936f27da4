package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"runtime"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/workload"
	"github.com/lariat-stats/lariat/dataframe"
)

// shapes are the right-hand sides that Lariat fits to a job with held-out rows.
var shapes = []string{".", "s(.)", "steps(.)", "pairs(.)", "s(.) + pairs(.)"}

// rules are the choices of λ at which a model predicts, in the order of [peer.Score.Predicted].
var rules = []string{"min", "1se"}

// addShapes times each of Lariat's models, and has it predict the held-out rows.
func (b *bench) addShapes(ctx context.Context, r *result, task peer.Task) {
	for _, terms := range shapes {
		task.Terms = terms
		t := timing{Solver: terms}
		if err := b.fitShape(ctx, &task, &t); err != nil {
			t.Failure = err.Error()
		}
		r.Models = append(r.Models, t)
	}
}

// fitShape fills in the time of cross-validating and saving a model, and then its predictions.
func (b *bench) fitShape(ctx context.Context, task *peer.Task, t *timing) error {
	model, predictions := filepath.Join(b.dir, "model.json"), filepath.Join(b.dir, "predictions.csv")
	cores := runtime.GOMAXPROCS(0)
	used, out, err := b.timeLariat(ctx, task, cores, "--save", model)
	if err != nil {
		return err
	}
	t.Seconds, t.CPU, t.Unconverged = used.Seconds, used.CPU, !out.converged()
	for _, rule := range rules {
		command := []string{b.lariat, "predict", model, task.TestFile, "--at", rule}
		if _, err := measure(ctx, command, cores, predictions); err != nil {
			return err
		}
		table, err := dataframe.Read(predictions)
		if err != nil {
			return err
		}
		column, _ := table.Column(table.Names()[0])
		t.Predicted = append(t.Predicted, column.Floats())
	}
	return nil
}

// judge turns a model's predictions of the held-out responses y into its errors. Every model is
// scored here, so that no solver's own definition of deviance matters.
func (t *timing) judge(family workload.Family, y []float64) {
	for _, mean := range t.Predicted {
		deviance, err := meanDeviance(family, y, mean)
		if err != nil {
			t.Failure = err.Error()
			break
		}
		t.Errors = append(t.Errors, deviance)
	}
	t.Predicted = nil
}

// meanDeviance averages (y − μ)², or for two classes −2·log of the chance given to the true one.
func meanDeviance(family workload.Family, y, mean []float64) (float64, error) {
	if len(mean) != len(y) {
		return 0, fmt.Errorf("it made %d predictions for %d rows", len(mean), len(y))
	}
	sum := 0.0
	for i, mu := range mean {
		switch {
		case family == workload.Gaussian:
			sum += (y[i] - mu) * (y[i] - mu)
		case y[i] == 1:
			sum -= 2 * math.Log(mu)
		default:
			sum -= 2 * math.Log1p(-mu)
		}
		if math.IsNaN(sum) || math.IsInf(sum, 0) {
			return 0, fmt.Errorf("it predicted %g for held-out row %d, whose response is %g", mu, i+1, y[i])
		}
	}
	return sum / float64(len(y)), nil
}
