package shortest

// Queue is a priority queue that runs as fast as a plain first-in-first-out queue while keys arrive in order,
// as they do in a search of a graph with equal weights. The zero value is empty.
type Queue struct {
	ordered []entry
	head    int
	heap    []entry
}

type entry struct {
	key  float64
	item int32
}

// Clear empties the queue and keeps its memory.
func (q *Queue) Clear() { q.ordered, q.head, q.heap = q.ordered[:0], 0, q.heap[:0] }

// Push adds an item.
func (q *Queue) Push(key float64, item int32) {
	last := len(q.ordered) - 1
	if last >= q.head && key < q.ordered[last].key {
		q.pushHeap(entry{key, item})
		return
	}
	if last+1 == cap(q.ordered) && q.head > last/2 {
		q.ordered, q.head = q.ordered[:copy(q.ordered, q.ordered[q.head:])], 0
	}
	q.ordered = append(q.ordered, entry{key, item})
}

// Pop removes an item with the least key, if there is one.
func (q *Queue) Pop() (key float64, item int32, ok bool) {
	if q.head < len(q.ordered) && (len(q.heap) == 0 || q.ordered[q.head].key <= q.heap[0].key) {
		least := q.ordered[q.head]
		q.head++
		return least.key, least.item, true
	}
	if len(q.heap) == 0 {
		return 0, 0, false
	}
	least := q.popHeap()
	return least.key, least.item, true
}

// The heap is written out because container/heap would allocate for every entry.
func (q *Queue) pushHeap(e entry) {
	at := len(q.heap)
	q.heap = append(q.heap, e)
	for at > 0 && e.key < q.heap[(at-1)/2].key {
		q.heap[at] = q.heap[(at-1)/2]
		at = (at - 1) / 2
	}
	q.heap[at] = e
}

func (q *Queue) popHeap() entry {
	heap, size := q.heap, len(q.heap)-1
	least, moved, at := heap[0], heap[size], 0
	for child := 1; child < size; child = 2*at + 1 {
		if child+1 < size && heap[child+1].key < heap[child].key {
			child++
		}
		if moved.key <= heap[child].key {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at], q.heap = moved, heap[:size]
	return least
}
