package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"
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
	for name, values := range map[string][]float64{"covariance": mat.DenseCopyOf(w.s).RawMatrix().Data, "lambda": w.lambda} {
		data, err := binary.Append(nil, binary.LittleEndian, values)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), data, 0o600)
		}
		if err != nil {
			return run{}, err
		}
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
	result := run{name: "R " + method, seconds: seconds}
	for range w.lambda {
		theta := mat.NewDense(p, p, nil)
		used, err := binary.Decode(data, binary.LittleEndian, theta.RawMatrix().Data)
		if err != nil {
			return run{}, fmt.Errorf("reading R's solutions: %w", err)
		}
		data = data[used:]
		result.precision = append(result.precision, theta)
	}
	return result, nil
}
