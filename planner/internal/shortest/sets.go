package shortest

// Sets is a union-find structure. An entry is its element's parent or, at a root, minus the set's size.
type Sets []int32

// NewSets puts each of size elements in a set of its own.
func NewSets(size int) Sets {
	sets := make(Sets, size)
	for v := range sets {
		sets[v] = -1
	}
	return sets
}

// Isolate puts v back in a set of its own. The rest of its old set must be isolated too before it is used again.
func (s Sets) Isolate(v int32) { s[v] = -1 }

// Find gives the root of v's set.
func (s Sets) Find(v int32) int32 {
	for s[v] >= 0 {
		if above := s[s[v]]; above >= 0 {
			s[v] = above
		}
		v = s[v]
	}
	return v
}

// Unite merges the sets of a and b, and reports whether they differed.
func (s Sets) Unite(a, b int32) bool {
	if a, b = s.Find(a), s.Find(b); a == b {
		return false
	}
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = a
	return true
}
