// Package shortest is Dijkstra's search on a graph in flat arrays, built to be run many times on small parts of it.
package shortest

import (
	"math"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
)

// Search finds the shortest paths from a set of seeds. Its fields are for reading.
type Search struct {
	// Distance is +Inf at the vertices not reached. The other fields mean nothing there.
	Distance []float64
	// Steps holds the last step of each vertex's path.
	Steps []Step
	// Reached lists the vertices with a finite distance.
	Reached []int32

	first, to []int32
	weight    []float64
	queue     Queue
	// step is the weight of every arc, or 0 if they differ.
	step  float64
	flood flood
}

// Step is how a search came to a vertex.
type Step struct {
	// Seed is where the path begins.
	Seed int32
	// Arc leads from Parent to the vertex. Both are -1 at a seed.
	Parent, Arc int32
}

// New prepares to search the graph in which the arcs first[v] to first[v+1]-1 leave vertex v.
func New(first, to []int32, weight []float64) *Search {
	order := len(first) - 1
	return &Search{
		Distance: bulk.Filled(order, math.Inf(1)), Steps: bulk.Make[Step](order), Reached: bulk.Empty[int32](order),
		first: first, to: to, weight: weight, step: Uniform(weight),
	}
}

// Reset forgets the last search, in time proportional to what it reached.
func (s *Search) Reset() {
	fill(s.Distance, s.Reached, math.Inf(1))
	s.Reached = s.Reached[:0]
	s.queue.Clear()
}

// Seed lets paths begin at v with the given length.
func (s *Search) Seed(v int32, distance float64) {
	if distance < s.Distance[v] {
		s.improve(v, distance, Step{Seed: v, Parent: -1, Arc: -1})
	}
}

// Next gives the nearest vertex that it has not given yet, whose distance is now final, or -1.
// The search goes on beyond that vertex only if the caller expands it.
func (s *Search) Next() int32 {
	for {
		distance, v, ok := s.queue.Pop()
		if !ok {
			return -1
		}
		if distance == s.Distance[v] {
			return v
		}
	}
}

// Expand extends v's path to its neighbours, as far as limit.
func (s *Search) Expand(v int32, limit float64) {
	here, seed := s.Distance[v], s.Steps[v].Seed
	for arc, end := s.first[v], s.first[v+1]; arc < end; arc++ {
		next, distance := s.to[arc], here+s.weight[arc]
		if distance < s.Distance[next] && distance <= limit {
			s.improve(next, distance, Step{Seed: seed, Parent: v, Arc: arc})
		}
	}
}

// Run reaches every vertex within limit.
func (s *Search) Run(limit float64) {
	for v := s.Next(); v >= 0; v = s.Next() {
		s.Expand(v, limit)
	}
}

func (s *Search) improve(v int32, distance float64, step Step) {
	if s.Distance[v] > math.MaxFloat64 {
		s.Reached = append(s.Reached, v)
	}
	s.Distance[v], s.Steps[v] = distance, step
	s.queue.Push(distance, v)
}
