// Package disjoint is a union-find structure.
package disjoint

import "github.com/fleetcover/fleetcover/internal/base/bulk"

// Sets is a partition of the numbers from zero, each set named by its least member.
type Sets []int32

// NewSets puts each of count numbers in a set of its own.
func NewSets(count int) Sets {
	sets := Sets(bulk.Make[int32](count))
	for i := range sets {
		sets[i] = int32(i)
	}
	return sets
}

// Find names the set that holds a number.
func (s Sets) Find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// Unite joins the sets of two numbers, and reports whether they were apart.
func (s Sets) Unite(a, b int32) bool {
	a, b = s.Find(a), s.Find(b)
	s[max(a, b)] = min(a, b)
	return a != b
}

// Isolate puts a number back in a set of its own. The rest of its old set must be isolated too before it is used again.
func (s Sets) Isolate(i int32) { s[i] = i }
