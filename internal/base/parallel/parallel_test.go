package parallel_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lariat-stats/lariat/internal/base/parallel"
)

func Example() {
	squares := make([]int, 5)
	parallel.For(2, len(squares), func(task, _ int) { squares[task] = task * task })
	fmt.Println(squares)
	// Output: [0 1 4 9 16]
}

func TestEachTaskRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for tasks := range 200 {
				var busy [4]atomic.Bool
				runs := make([]int, tasks)
				parallel.For(len(busy), tasks, func(task, worker int) {
					if busy[worker].Swap(true) {
						t.Errorf("worker %d has two tasks at once", worker)
					}
					runs[task]++
					busy[worker].Store(false)
				})
				for task, count := range runs {
					if count != 1 {
						t.Errorf("task %d of %d ran %d times", task, tasks, count)
					}
				}
			}
		})
	}
	callers.Wait()
}

func TestTasksOverlap(t *testing.T) {
	for round := range 100 {
		meeting := make(chan struct{})
		parallel.For(2, 2, func(int, int) {
			select {
			case meeting <- struct{}{}:
			case <-meeting:
			case <-time.After(30 * time.Second):
				t.Errorf("in round %d no second thread came", round)
			}
		})
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "task 7" {
			t.Errorf("recovered %v", got)
		}
	}()
	parallel.For(3, 50, func(task, _ int) {
		if task == 7 {
			panic("task 7")
		}
	})
}
