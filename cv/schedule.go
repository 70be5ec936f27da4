package cv

import (
	"sync"

	"github.com/lariat-stats/lariat/internal/base/parallel"
)

// share runs the tasks on the given number of threads, where zero means all, and
// hands any spare threads to the tasks. Whatever the timing, it returns the error
// of the first task that has one.
func share(threads, tasks int, do func(task, threads int) error) (err error) {
	threads = parallel.Threads(threads)
	var mu sync.Mutex
	failed := tasks
	parallel.For(threads, tasks, func(task, _ int) {
		mu.Lock()
		superseded := task > failed
		mu.Unlock()
		if superseded {
			return
		}
		// The tasks of a last round that is not full divide all the threads among them.
		own := 1
		if last := tasks % threads; task >= tasks-last {
			own = (threads + task - (tasks - last)) / last
		}
		taskErr := do(task, own)
		mu.Lock()
		defer mu.Unlock()
		if taskErr != nil && task < failed {
			failed, err = task, taskErr
		}
	})
	return err
}

// taskSteps is each task's part of the total, which therefore never changes.
const taskSteps = 100

// A progress adds up the progress of concurrent tasks.
type progress struct {
	mu          sync.Mutex
	report      func(done, total int)
	done, total int
}

// newProgress returns the progress of so many tasks. A nil report ignores it.
func newProgress(report func(done, total int), tasks int) *progress {
	return &progress{report: report, total: tasks * taskSteps}
}

// task returns the function to which one task reports. The sum never falls, even if a
// task revises its total.
func (p *progress) task() func(done, total int) {
	counted := 0
	return func(done, total int) {
		if p.report == nil || total <= 0 {
			return
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		if steps := min(done, total) * taskSteps / total; steps > counted {
			p.done, counted = p.done+steps-counted, steps
			p.report(p.done, p.total)
		}
	}
}
