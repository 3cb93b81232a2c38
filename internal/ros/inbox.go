package ros

import (
	"container/list"
	"sync"
)

// maxQueueBytes bounds what a queue holds besides its newest payload.
const maxQueueBytes = 64 << 20

// inbox passes work from the transport's threads to the goroutine that spins, in order of arrival.
type inbox struct {
	// ready holds a token whenever work may be waiting.
	ready chan struct{}

	mutex   sync.Mutex
	waiting list.List
}

// queue is one source's share of the inbox. When it is full, its oldest entry is dropped undecoded.
type queue struct {
	// depth is the most entries that may wait, or 0 for no limit.
	depth int

	entries []*list.Element
	bytes   int
	dropped int
}

type entry struct {
	queue *queue
	bytes int
	run   func()
}

func newInbox() *inbox { return &inbox{ready: make(chan struct{}, 1)} }

func (b *inbox) put(q *queue, bytes int, run func()) {
	b.mutex.Lock()
	for q.depth > 0 && len(q.entries) >= q.depth || q.bytes > maxQueueBytes {
		b.removeOldest(q)
		q.dropped++
	}
	q.entries = append(q.entries, b.waiting.PushBack(entry{q, bytes, run}))
	q.bytes += bytes
	b.mutex.Unlock()
	signal(b.ready)
}

func (b *inbox) removeOldest(q *queue) entry {
	oldest := b.waiting.Remove(q.entries[0]).(entry)
	q.entries[0] = nil
	q.entries = q.entries[1:]
	q.bytes -= oldest.bytes
	return oldest
}

// takeDropped returns how many entries the queue has lost since the last call.
func (b *inbox) takeDropped(q *queue) int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	dropped := q.dropped
	q.dropped = 0
	return dropped
}

// dispatch runs no more entries than wait now, so that a flood cannot starve its caller.
func (b *inbox) dispatch() {
	b.mutex.Lock()
	for count := b.waiting.Len(); count > 0 && b.waiting.Len() > 0; count-- {
		next := b.removeOldest(b.waiting.Front().Value.(entry).queue)
		b.mutex.Unlock()
		next.run()
		b.mutex.Lock()
	}
	b.mutex.Unlock()
}

// signal leaves a token in a channel of capacity one.
func signal(wake chan struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}
