package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-stats/lariat/bench/internal/peer"
)

//go:embed path.R
var script string

// rMethods are the ways of running a path that path.R knows.
var rMethods = []string{"cold", "warm", "glassopath"}

// runR solves the workload once with R's glasso. R's start-up and the files are not timed.
func runR(ctx context.Context, w workload, method string, threshold float64, limit time.Duration) (run, error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	dir, err := os.MkdirTemp("", "glasso")
	if err != nil {
		return run{}, err
	}
	defer os.RemoveAll(dir)
	covariance := mat.DenseCopyOf(w.s).RawMatrix().Data
	err = errors.Join(
		peer.WriteArray(filepath.Join(dir, "covariance"), covariance),
		peer.WriteArray(filepath.Join(dir, "lambda"), w.lambda),
	)
	if err != nil {
		return run{}, err
	}
	p := w.s.SymmetricDim()
	cmd := exec.CommandContext(ctx, "Rscript", "-", dir, strconv.Itoa(p), fmt.Sprint(threshold), method)
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), os.Stderr
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return run{}, ctx.Err()
	}
	if err != nil {
		return run{}, fmt.Errorf("running R, which needs its glasso package: %w", err)
	}
	seconds, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil {
		return run{}, fmt.Errorf("reading R's time: %w", err)
	}

	data, err := os.ReadFile(filepath.Join(dir, "precision"))
	if err != nil {
		return run{}, err
	}
	values := make([]float64, len(w.lambda)*p*p)
	if _, err := binary.Decode(data, binary.LittleEndian, values); err != nil {
		return run{}, fmt.Errorf("reading R's solutions: %w", err)
	}
	result := run{name: "R " + method, seconds: seconds}
	for theta := range slices.Chunk(values, p*p) {
		result.precision = append(result.precision, mat.NewDense(p, p, theta))
	}
	return result, nil
}
