// Package parallel spreads tasks over the cores. Callers split their work in the same way on any machine,
// and give each task its own place for its result, so that the number of cores changes nothing but the time.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each runs the tasks from 0 to count-1, starting them in that order, and returns when all have ended.
func Each(count int, task func(i int)) {
	var taken atomic.Int64
	work := func() {
		for i := int(taken.Add(1)); i <= count; i = int(taken.Add(1)) {
			task(i - 1)
		}
	}
	var group sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
}

// Do is Each for tasks that differ.
func Do(tasks ...func()) { Each(len(tasks), func(i int) { tasks[i]() }) }

// Stretch is how many steps of a plain loop are worth a task.
const Stretch = 1 << 16

// Stretches is Each for the numbers from 0 to count-1, a Stretch at a time. end is the number after a task's last.
func Stretches(count int, task func(begin, end int)) {
	Each((count+Stretch-1)/Stretch, func(i int) { task(i*Stretch, min((i+1)*Stretch, count)) })
}
