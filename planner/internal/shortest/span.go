package shortest

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/disjoint"
)

// Link is a shortest path between two terminals. It runs from one down the search's steps to Tail,
// along Arc, and up the steps to the other.
type Link struct {
	Length    float64
	Tail, Arc int32
}

// Spanner finds minimum spanning forests of sets of terminals, under the distances of the whole graph.
// It needs no distance table: Kruskal's algorithm on the edges between the terminals' Voronoi regions
// gives such a forest (Mehlhorn, 1988).
type Spanner struct {
	*Search
	sets                       disjoint.Sets
	lightest                   float64
	links, candidates, scratch []Link
}

// NewSpanner makes a Spanner that works in the given search.
func NewSpanner(s *Search) *Spanner {
	spanner := &Spanner{Search: s, sets: disjoint.NewSets(len(s.Distance)), lightest: s.step}
	if s.step == 0 && len(s.weight) > 0 {
		spanner.lightest = slices.Min(s.weight)
	}
	return spanner
}

// Reserve makes room for the links of so many terminals, which saves growing it from one Span to the next.
func (s *Spanner) Reserve(terminals int) { s.links = slices.Grow(s.links[:0], terminals) }

// Ends are the terminals that a link joins.
func (s *Spanner) Ends(link Link) (a, b int32) {
	return s.Steps[link.Tail].Seed, s.Steps[s.to[link.Arc]].Seed
}

// Span gives the links of a minimum spanning forest of the terminals that uses no link longer than limit,
// shortest first. The terminals in joined count as one. The links hold until the search is next used.
func (s *Spanner) Span(terminals, joined []int32, limit float64) []Link {
	s.Reset()
	for _, seeds := range [2][]int32{joined, terminals} {
		for _, v := range seeds {
			if s.place(v) {
				s.sets.Isolate(v)
			}
		}
	}
	trees := len(s.Reached)
	for _, v := range joined {
		if s.sets.Unite(joined[0], v) {
			trees--
		}
	}
	s.Reserve(len(terminals))
	if s.step > 0 {
		s.spanByRings(trees, limit)
		return s.links
	}
	if len(s.Reached) < len(s.Distance) {
		for _, v := range s.Reached {
			s.Expand(v, limit/2)
		}
		s.Run(limit / 2)
	}
	s.collectCandidates(limit)
	s.sortCandidates()
	for _, link := range s.candidates {
		if s.sets.Unite(s.Ends(link)) {
			s.links = append(s.links, link)
		}
	}
	return s.links
}

// spanByRings joins some trees where all arcs are equal. The regions then meet in the order of their links' lengths,
// so nothing needs sorting, and the search can stop as soon as one tree is left.
func (s *Spanner) spanByRings(trees int, limit float64) {
	if s.step > limit {
		return
	}
	s.beginFlood()
	defer s.endFlood()
	label := s.flood.label
	for _, v := range s.Reached {
		label[v] = v
	}
	for _, v := range s.Reached {
		open := false
		for arc, end := s.first[v], s.first[v+1]; arc < end; arc++ {
			if next := s.to[arc]; label[next] == unlabelled {
				open = true
			} else if next < v && s.sets.Unite(v, next) {
				s.links = append(s.links, Link{s.step, v, arc})
			}
		}
		if open {
			s.addSource(v)
		}
	}
	for _, v := range s.Reached {
		label[v] = s.sets.Find(v)
	}
	for inner := 0.0; len(s.links) < trees-1 && len(s.flood.ring) > 0 && inner+s.step+inner <= limit; inner += s.step {
		s.advance(inner + s.step)
		for _, beyond := range [2]float64{inner, inner + s.step} {
			length := inner + s.step + beyond
			for _, c := range s.flood.contacts {
				if next := s.to[c.arc]; length <= limit && s.Distance[next] == beyond && s.sets.Unite(label[c.tail], label[next]) {
					s.links = append(s.links, Link{length, c.tail, c.arc})
				}
			}
		}
	}
}

// collectCandidates lists the edges between regions. No link is shorter than the lightest edge,
// so those of that length are decided at once.
func (s *Spanner) collectCandidates(limit float64) {
	s.candidates, limit = s.candidates[:0], min(limit, math.MaxFloat64)
	for _, v := range s.Reached {
		here, seed := s.Distance[v], s.Steps[v].Seed
		for arc, end := s.first[v], s.first[v+1]; arc < end; arc++ {
			next := s.to[arc]
			if next >= v {
				continue
			}
			length, other := here+s.weight[arc]+s.Distance[next], s.Steps[next].Seed
			switch {
			case length > limit || other == seed:
			case length <= s.lightest:
				if s.sets.Unite(seed, other) {
					s.links = append(s.links, Link{length, v, arc})
				}
			case s.sets.Find(seed) != s.sets.Find(other):
				s.candidates = append(s.candidates, Link{length, v, arc})
			}
		}
	}
}

// sortCandidates is a radix sort, several times faster here than slices.SortFunc.
// Numbers that are not negative sort as their bits do.
func (s *Spanner) sortCandidates() {
	var differing uint64
	for _, link := range s.candidates {
		differing |= math.Float64bits(link.Length) ^ math.Float64bits(s.candidates[0].Length)
	}
	for shift := 0; shift < 64; shift += 8 {
		if uint8(differing>>shift) == 0 {
			continue
		}
		var place [257]int
		for _, link := range s.candidates {
			place[int(uint8(math.Float64bits(link.Length)>>shift))+1]++
		}
		for digit := range 256 {
			place[digit+1] += place[digit]
		}
		s.scratch = slices.Grow(s.scratch[:0], len(s.candidates))[:len(s.candidates)]
		for _, link := range s.candidates {
			digit := uint8(math.Float64bits(link.Length) >> shift)
			s.scratch[place[digit]] = link
			place[digit]++
		}
		s.candidates, s.scratch = s.scratch, s.candidates
	}
}
