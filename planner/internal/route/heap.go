package route

// Queue is a binary min-heap of vertices. It is written out because the searches spend most of their time here,
// and container/heap would allocate for each entry.
type Queue []Entry

// Entry is a vertex with its key.
type Entry struct {
	Key    float64
	Vertex int32
}

// Push adds a vertex.
func (q *Queue) Push(key float64, vertex int32) {
	h := append(*q, Entry{})
	i := len(h) - 1
	for i > 0 && h[(i-1)/2].Key > key {
		h[i] = h[(i-1)/2]
		i = (i - 1) / 2
	}
	h[i] = Entry{key, vertex}
	*q = h
}

// Pop removes an entry with the least key.
func (q *Queue) Pop() Entry {
	h := *q
	top, last := h[0], h[len(h)-1]
	h = h[:len(h)-1]
	*q = h
	if len(h) == 0 {
		return top
	}
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child+1].Key < h[child].Key {
			child++
		}
		if h[child].Key >= last.Key {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = last
	return top
}
