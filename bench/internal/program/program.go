// Package program gives the benchmarks one way to choose their work, keep their results, stop
// and report a failure.
package program

import (
	"context"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
)

// Main calls run, and exits with status 1 if it fails. A signal only cancels the context,
// so that run can remove its files, which may be gigabytes.
func Main(name string, run func(context.Context) error) {
	log.SetFlags(0)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := run(ctx); err != nil {
		log.Fatalf("%s: %v", name, err)
	}
}

// FirstToSucceed runs each program of that name along PATH until one succeeds, and returns its
// path, or "" if none does. A machine may have several of R or Python, each with its own packages.
func FirstToSucceed(ctx context.Context, name string, args ...string) string {
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		path := filepath.Join(dir, name)
		if filepath.IsAbs(path) && exec.CommandContext(ctx, path, args...).Run() == nil {
			return path
		}
	}
	return ""
}
