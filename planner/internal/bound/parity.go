package bound

import (
	"context"
	"slices"
)

// A side is where a vertex's arcs meet: number 2v, or 2v+1 for the arcs that lead from a gate into its dead end.
// With free turns, each side of a vertex with a demand earns twice the least price of its arcs.
func (t *topology) side(v, arc int32) int32 {
	if t.gate[v] && t.inward[arc] {
		return 2*v + 1
	}
	return 2 * v
}

// pairing is a matching of the sides that have a demand, on a chequered floor.
type pairing struct {
	// The neighbours of side s are to[first[s]:first[s+1]].
	first, to []int32
	// mate is each side's partner, or -1.
	mate []int32
	// root is the single side from which the last search came to a side, or -1, and from the side before it.
	root, from []int32
	queue      []int32
}

// localParityPrices are the best prices for equal edges and free turns on a chequered floor. By König's theorem,
// the sides that some maximum matching leaves single pay for their whole edges, and all other edges are halved.
func (t *topology) localParityPrices(ctx context.Context) prices {
	p, singles := t.newPairing()
	for grew := true; grew; {
		if ctx.Err() != nil {
			return t.halfPrices()
		}
		grew = p.search(singles[0])
		singles[0] = slices.DeleteFunc(singles[0], func(s int32) bool { return p.mate[s] >= 0 })
	}
	pays := make([]bool, len(p.mate))
	for _, s := range p.queue {
		pays[s] = true
	}
	p.search(slices.DeleteFunc(singles[1], func(s int32) bool { return p.mate[s] >= 0 }))
	for _, s := range p.queue {
		pays[s] = true
	}
	list := t.halfWeights()
	for v := range int32(t.Order()) {
		for arc := t.First[v]; arc < t.First[v+1]; arc++ {
			if pays[t.side(v, arc)] {
				list[arc], list[t.Twin[arc]] = t.step, 0
			}
		}
	}
	return prices{ofArc: list}
}

// newPairing matches greedily, and lists the black and the white sides that this leaves single.
func (t *topology) newPairing() (p *pairing, singles [2][]int32) {
	sides := 2 * t.Order()
	p = &pairing{
		first: make([]int32, sides+1), to: make([]int32, 0, len(t.To)),
		mate: slices.Repeat([]int32{-1}, sides), root: slices.Repeat([]int32{-1}, sides), from: make([]int32, sides),
	}
	for s := range int32(sides) {
		v := s / 2
		if t.gate[v] || s == 2*v && t.counted[v] {
			for arc := t.First[v]; arc < t.First[v+1]; arc++ {
				if next := t.To[arc]; t.side(v, arc) == s && t.demand(next) > 0 {
					other := t.side(next, t.Twin[arc])
					if p.to = append(p.to, other); p.mate[s] < 0 && p.mate[other] < 0 {
						p.mate[s], p.mate[other] = other, s
					}
				}
			}
			if p.mate[s] < 0 {
				singles[t.colour[v]] = append(singles[t.colour[v]], s)
			}
		}
		p.first[s+1] = int32(len(p.to))
	}
	return p, singles
}

// search grows a tree of alternating paths from each of some single sides of one colour, all at once, and pairs
// those that meet another single. It leaves the sides of that colour that it reached in queue.
func (p *pairing) search(singles []int32) (grew bool) {
	for _, s := range p.queue {
		p.root[s] = -1
	}
	p.queue = append(p.queue[:0], singles...)
	for _, s := range singles {
		p.root[s] = s
	}
	for i := 0; i < len(p.queue); i++ {
		s := p.queue[i]
		if p.mate[p.root[s]] >= 0 {
			continue
		}
		for _, other := range p.to[p.first[s]:p.first[s+1]] {
			next := p.mate[other]
			if next < 0 {
				p.flip(s, other)
				grew = true
				break
			}
			if p.root[next] < 0 {
				p.root[next], p.from[next], p.queue = p.root[s], s, append(p.queue, next)
			}
		}
	}
	return grew
}

// flip pairs a side with a single one, and each side on the way back to the root with the partner that this frees.
func (p *pairing) flip(s, single int32) {
	for ; single >= 0; s = p.from[s] {
		p.mate[single], p.mate[s], single = s, single, p.mate[s]
	}
}
