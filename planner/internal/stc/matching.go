package stc

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// matching pairs items cheaply: greedily first, then along alternating paths for those left over.
// It does not shrink odd cycles, so it is a heuristic, and it may leave some items single.
type matching struct {
	// offers are in the order of the items that make them, and options holds each item's part of those.
	offers  []pairing
	options [][]pairing
	// mate is each item's partner or -1, and price what that pair costs.
	mate  []int
	price []float64
	// keys is kept only for its memory.
	keys []uint64

	// seen, cameFrom and queue belong to the search for an alternating path.
	seen     []int
	cameFrom []pairing
	distance []float64
	queue    shortest.Queue
}

type pairing struct {
	from, to int
	cost     float64
}

// reset makes all of so many items single and without offers, in the memory of the last matching.
func (m *matching) reset(items int) {
	m.offers = slices.Grow(m.offers[:0], (partnersSought+1)*items)
	m.options, m.mate, m.price = bulk.Reuse(m.options, items), bulk.Reuse(m.mate, items), bulk.Reuse(m.price, items)
	m.seen, m.cameFrom, m.distance = bulk.Reuse(m.seen, items), bulk.Reuse(m.cameFrom, items), bulk.Reuse(m.distance, items)
	for item := range items {
		m.options[item], m.mate[item], m.seen[item] = nil, -1, 0
	}
}

func (m *matching) offer(a, b int, cost float64) {
	m.offers = append(m.offers, pairing{a, b, cost})
	m.options[a] = m.offers[len(m.offers)-len(m.options[a])-1:]
}

func (m *matching) pair(p pairing) {
	m.mate[p.from], m.mate[p.to], m.price[p.from], m.price[p.to] = p.to, p.from, p.cost, p.cost
}

// solve pairs what it can. Costs along an alternating path fall as well as rise,
// so a search goes on until it is patience beyond the best path that it has found.
func (m *matching) solve(patience float64) {
	// A key is a cost, whose bits sort as it does, and a place in offers.
	keys := m.keys[:0]
	for i, p := range m.offers {
		// A dear pair is left to the alternating paths, which often find a cheaper way.
		if p.cost <= patience/2 {
			keys = append(keys, uint64(math.Float32bits(float32(p.cost)))<<32|uint64(i))
		}
	}
	m.keys = keys
	slices.Sort(keys)
	for _, key := range keys {
		if p := m.offers[uint32(key)]; m.mate[p.from] < 0 && m.mate[p.to] < 0 {
			m.pair(p)
		}
	}
	for item := range m.mate {
		if m.mate[item] < 0 {
			m.augment(item, patience)
		}
	}
}

// augment finds a single item a partner, whose old partner finds another, and so on to another single.
func (m *matching) augment(single int, patience float64) {
	queued, settled := 2*single+1, 2*single+2
	best, last := math.Inf(1), pairing{to: -1}
	m.queue.Clear()
	m.queue.Push(0, int32(single))
	for {
		distance, next, ok := m.queue.Pop()
		if !ok || distance > best+patience {
			break
		}
		item := int(next)
		if m.seen[item] == settled {
			continue
		}
		// Settling both of a pair keeps a path from passing it twice.
		if m.seen[item] = settled; item != single {
			m.seen[m.mate[item]] = settled
		}
		for _, p := range m.options[item] {
			total, freed := distance+p.cost, m.mate[p.to]
			switch {
			case m.seen[p.to] == settled:
			case freed < 0:
				if total < best {
					best, last = total, p
				}
			case m.seen[freed] != queued || total-m.price[freed] < m.distance[freed]:
				m.seen[freed], m.cameFrom[freed], m.distance[freed] = queued, p, total-m.price[freed]
				m.queue.Push(m.distance[freed], int32(freed))
			}
		}
	}
	for p := last; p.to >= 0; p = m.cameFrom[p.from] {
		if m.pair(p); p.from == single {
			return
		}
	}
}
