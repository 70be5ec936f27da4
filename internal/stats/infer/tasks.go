package infer

import (
	"cmp"
	"context"
	"sync"

	"github.com/lariat-stats/lariat/internal/base/parallel"
)

// runTasks returns the context's error, or else that of the first task to have one.
func runTasks(ctx context.Context, threads, tasks int, progress func(int, int), do func(task int) error) error {
	var mu sync.Mutex
	errs, done := make([]error, tasks), 0
	parallel.For(parallel.Threads(threads), tasks, func(task, _ int) {
		if ctx.Err() != nil {
			return
		}
		errs[task] = do(task)
		mu.Lock()
		defer mu.Unlock()
		done++
		if progress != nil {
			progress(done, tasks)
		}
	})
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}
