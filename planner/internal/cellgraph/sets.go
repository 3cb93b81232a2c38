package cellgraph

// Sets is a union-find structure over vertices.
type Sets []int32

// NewSets puts each of n vertices in a set of its own.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for v := range s {
		s[v] = int32(v)
	}
	return s
}

// Find is the lowest vertex of v's set.
func (s Sets) Find(v int32) int32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Unite joins the sets of a and b, and reports whether they were apart.
func (s Sets) Unite(a, b int32) bool {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
	return a != b
}
