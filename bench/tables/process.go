package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/lariat-stats/lariat/bench/internal/program"
)

// usageVariable makes this program a launcher, and names the file for the usage that it measures.
const usageVariable = "LARIAT_TABLES_USAGE"

// A usage is what a process took.
type usage struct {
	Seconds, CPU float64
	PeakBytes    int // resident; 0 where the system does not say
}

// measure runs a command on so many cores, with its output in a file. It does so through a fresh
// copy of this program, because Linux starts a process's peak memory at that of its parent.
func measure(ctx context.Context, command []string, cores int, output string) (*usage, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.Create(output)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, self, command...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // so that it ends the command
	cmd.Env = append(os.Environ(), usageVariable+"="+output+".usage", fmt.Sprint("GOMAXPROCS=", cores))
	cmd.Stdout, cmd.Stderr = file, &complaint
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	return program.Reuse[usage](output+".usage", "")
}

// launch runs a command, and saves its usage in a file.
func launch(ctx context.Context, command []string, file string) error {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return err
	}
	state := cmd.ProcessState
	cpu := state.UserTime() + state.SystemTime()
	return program.Save(file, &usage{time.Since(start).Seconds(), cpu.Seconds(), peakBytes(state)})
}
