package shortest

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
)

// unlabelled marks the vertices that a flood has not come to.
const unlabelled = -1

// flood is a breadth-first search, ring by ring, for graphs of equal arcs. Its inner loop hardly branches,
// so the processor can wait for many cache lines at once, which on a large floor is most of the work.
type flood struct {
	// label tells apart the sources that the flood came from.
	label      []int32
	ring, next []arrival
	// contacts lists the arcs by which the last ring met another label.
	contacts []contact
}

type arrival struct {
	Step
	vertex, first, end int32
}

type contact struct {
	tail, arc int32
}

// From forgets the last search, and reaches every vertex within limit of some seeds.
func (s *Search) From(seeds []int32, limit float64) {
	s.Reset()
	if s.step == 0 {
		for _, v := range seeds {
			s.Seed(v, 0)
		}
		s.Run(limit)
		return
	}
	s.beginFlood()
	for _, v := range seeds {
		if s.place(v) {
			s.addSource(v)
			s.flood.label[v] = 0
		}
	}
	for distance := s.step; distance <= limit && len(s.flood.ring) > 0; distance += s.step {
		s.advance(distance)
	}
	s.endFlood()
}

// place makes v a seed without queueing it, unless it is one already.
func (s *Search) place(v int32) bool {
	if s.Distance[v] == 0 {
		return false
	}
	s.Distance[v], s.Steps[v], s.Reached = 0, Step{Seed: v, Parent: -1, Arc: -1}, append(s.Reached, v)
	return true
}

func (s *Search) beginFlood() {
	if s.flood.label == nil {
		s.flood.label = bulk.Filled[int32](len(s.Distance), unlabelled)
	}
	s.flood.ring = s.flood.ring[:0]
}

func (s *Search) addSource(v int32) {
	s.flood.ring = append(s.flood.ring, arrival{Step{Seed: v}, v, s.first[v], s.first[v+1]})
}

func (s *Search) endFlood() { fill(s.flood.label, s.Reached, unlabelled) }

// advance reaches the next ring, which lies at some distance.
func (s *Search) advance(distance float64) {
	f := &s.flood
	label, to, next, count := f.label, s.to, f.next[:cap(f.next)], 0
	f.contacts = f.contacts[:0]
	for i := range f.ring {
		from := &f.ring[i]
		if room := int(from.end - from.first); count+room > len(next) {
			next = slices.Grow(next[:count], count+room)
			next = next[:cap(next)]
		}
		own := label[from.vertex]
		for arc := from.first; arc < from.end; arc++ {
			v, slot := to[arc], &next[count]
			slot.Step, slot.vertex = Step{from.Seed, from.vertex, arc}, v
			fresh := label[v] >> 31 // all ones if unlabelled
			found := label[v] & (own | ^fresh)
			if label[v], count = found, count-int(fresh); found != own {
				f.contacts = append(f.contacts, contact{from.vertex, arc})
			}
		}
	}
	next = next[:count]
	for i := range next {
		a := &next[i]
		a.first, a.end = s.first[a.vertex], s.first[a.vertex+1]
		s.Distance[a.vertex], s.Steps[a.vertex], s.Reached = distance, a.Step, append(s.Reached, a.vertex)
	}
	f.ring, f.next = next, f.ring
}

// fill sets the values at some indices. If those are many it sets all, which is quicker.
func fill[T any](values []T, indices []int32, value T) {
	if len(indices) < len(values)/8 {
		for _, i := range indices {
			values[i] = value
		}
		return
	}
	for i := range values {
		values[i] = value
	}
}
