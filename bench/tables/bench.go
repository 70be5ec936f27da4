package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/lariat-stats/lariat/bench/internal/peer"
	"github.com/lariat-stats/lariat/bench/internal/program"
	"github.com/lariat-stats/lariat/bench/internal/workload"
	"github.com/lariat-stats/lariat/dataframe"
	"github.com/lariat-stats/lariat/internal/dev/meter"
)

// enough is the number of seconds of timings after which no solver is timed again.
const enough = 5

// A bench runs jobs, one solver at a time.
type bench struct {
	options
	oneCore   bool
	installed []peer.Peer
	earlier   []*result
	dir       string // for the program, a job's table, and the peers' files
}

// fill runs the jobs, and saves the report after each.
func (b *bench) fill(ctx context.Context, rep *report, jobs []workload.Job) (err error) {
	b.dir, err = os.MkdirTemp("", "lariat-tables")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.build(ctx); err != nil {
		return err
	}
	for i, job := range jobs {
		log.Printf("%d/%d %s", i+1, len(jobs), job.Name)
		r, err := b.compare(ctx, job)
		switch {
		case errors.Is(err, workload.ErrUnavailable):
			rep.Skipped = append(rep.Skipped, fmt.Sprintf("%s: %v", job.Name, err))
		case err != nil:
			return fmt.Errorf("%s: %w", job.Name, err)
		default:
			rep.Results = append(rep.Results, r)
		}
		if err := program.Save(b.json, rep); err != nil {
			return err
		}
	}
	return nil
}

// compare times every solver on one job. A solver's failure is recorded in its timing.
func (b *bench) compare(ctx context.Context, job workload.Job) (*result, error) {
	task := &peer.Task{Job: job, File: filepath.Join(b.dir, "table.csv"), Repeats: b.repeats, Enough: enough}
	r, heldOut, err := b.writeTable(ctx, task)
	if err != nil {
		return nil, err
	}
	meter.Collect() // so that this process is idle from here on
	if job.HeldOut > 0 {
		b.addShapes(ctx, r, *task)
	} else {
		b.addLariat(ctx, r, task)
	}
	for _, p := range b.installed {
		if p.Does(job) && r.AllCores.Failure == "" {
			r.Peers = append(r.Peers, b.timePeer(ctx, p, r, task))
		}
	}
	for _, timings := range [][]timing{r.Models, r.Peers} {
		for i := range timings {
			timings[i].judge(job.Family, heldOut)
		}
	}
	return r, ctx.Err()
}

// writeTable makes the task's files and lists its factors. It returns a result that describes the
// table, and the responses of any held-out rows.
func (b *bench) writeTable(ctx context.Context, task *peer.Task) (*result, []float64, error) {
	table, err := task.Table(ctx, b.scale)
	if err != nil {
		return nil, nil, err
	}
	r := &result{Name: task.Name, Rows: table.Len()}
	for _, name := range table.Names() {
		column, _ := table.Column(name)
		r.FrameBytes += 8*len(column.Floats()) + 4*len(column.Codes())
		if column.Kind() == dataframe.Text {
			task.Factors = append(task.Factors, name)
		}
	}
	sum := crc32.NewIEEE()
	fmt.Fprint(sum, task.Arguments(""), task.Sparse)
	var heldOut []float64
	if task.HeldOut > 0 {
		train, test, err := table.SplitStratified(1-task.HeldOut, 1, task.Response)
		if err != nil {
			return nil, nil, err
		}
		response, _ := test.Column(task.Response)
		table, heldOut = train, response.Floats()
		task.TestFile = filepath.Join(b.dir, "test.csv")
		if err := writeCSV(test, task.TestFile, sum); err != nil {
			return nil, nil, err
		}
	}
	err = writeCSV(table, task.File, sum)
	r.Checksum = sum.Sum32()
	return r, heldOut, err
}

// writeCSV writes a table to the named file, and to a checksum.
func writeCSV(table *dataframe.Frame, name string, sum io.Writer) error {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	return errors.Join(table.WriteCSV(io.MultiWriter(file, sum)), file.Close())
}

// timePeer runs a peer, unless an earlier run on the very same job tells what would happen.
func (b *bench) timePeer(ctx context.Context, p peer.Peer, r *result, task *peer.Task) timing {
	for _, earlier := range b.earlier {
		t := earlier.timingOf(p.Name)
		known := t.answered() || t.Stopped && t.Seconds >= b.limit.Seconds()
		if known && earlier.Name == r.Name && earlier.Checksum == r.Checksum {
			t.Reused = true
			return t
		}
	}
	score, err := p.Do(ctx, *task, b.limit)
	switch {
	case errors.Is(err, peer.ErrTooSlow):
		return timing{Solver: p.Name, Score: peer.Score{Seconds: b.limit.Seconds()}, Stopped: true}
	case err != nil:
		return timing{Solver: p.Name, Failure: err.Error()}
	}
	return timing{Solver: p.Name, Score: *score}
}
