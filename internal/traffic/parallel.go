package traffic

import (
	"sync"
	"sync/atomic"
)

// parallel runs all tasks on up to workers goroutines, and returns the error of
// the first in the list that failed. Each worker starts on its own share, so that
// from round to round a task finds its tables in the same core's cache.
func parallel(workers int, tasks []func() error) error {
	workers = max(min(workers, len(tasks)), 1)
	taken := make([]atomic.Int64, workers)
	var mutex sync.Mutex
	var failure error
	failed := len(tasks)
	work := func(home int) {
		for turn := range workers {
			share := (home + turn) % workers
			next := func() int { return share + workers*int(taken[share].Add(1)-1) }
			for i := next(); i < len(tasks); i = next() {
				if err := tasks[i](); err != nil {
					mutex.Lock()
					if i < failed {
						failed, failure = i, err
					}
					mutex.Unlock()
				}
			}
		}
	}
	var helpers sync.WaitGroup
	for home := 1; home < workers; home++ {
		helpers.Go(func() { work(home) })
	}
	work(0)
	helpers.Wait()
	return failure
}
