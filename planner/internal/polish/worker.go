package polish

import (
	"math"
	"math/bits"
	"slices"
)

// worker makes tentative changes within its own side of the floor, and keeps or undoes them.
type worker struct {
	*tours
	objective
	// zone tells each vertex's side; this worker may change the visits of those in side.
	zone []uint8
	side uint8
	// free to limit are the slots that this worker may hand out.
	free, limit int32
	random      uint64
	pitch       float32
	// temperature is in metres.
	temperature float64

	// It has tried roundSteps changes in its latest round, and steps before that.
	steps, roundSteps int

	undoLog []entry
	// taken counts the slots that the change in hand has been handed.
	taken int32
	// holes lists the vertices that the change in hand has left without a visit.
	holes      []int32
	path, loop []int32
	// holeArcs is the range of the arcs that leave the hole being filled.
	holeArcs [2]int32

	_ [64]byte // Workers write to themselves all the time, so they must not share a cache line.
}

// roomy is an empty list that shares no cache line with another while it holds up to so many items.
func roomy[T any](items int) []T { return make([]T, 0, items+32) }

type entry struct {
	slot int32
	was  visit
}

// intN is a random number below n, from the wyrand generator, which is small enough to be inlined.
func (w *worker) intN(n int) int {
	w.random += 0xa0761d6478bd642f
	high, low := bits.Mul64(w.random, w.random^0xe7037ed1a0b428db)
	return int(uint64(uint32(high^low)) * uint64(n) >> 32)
}

// metropolisThreshold is how many metres worse the next change may be and still be kept.
func (w *worker) metropolisThreshold() float64 {
	return w.temperature * exponential[w.intN(len(exponential))]
}

var exponential = func() (quantiles [1024]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

func (w *worker) mine(vertex int32) bool { return w.zone[vertex] == w.side }

func (w *worker) edit(slot int32) *visit {
	v := &w.visits[slot]
	w.undoLog = append(w.undoLog, entry{slot, *v})
	return v
}

// settle ends the change in hand, undoing it unless keep is set.
func (w *worker) settle(keep bool) {
	if !keep {
		for i := len(w.undoLog) - 1; i >= 0; i-- {
			w.visits[w.undoLog[i].slot] = w.undoLog[i].was
		}
		w.free -= w.taken
	}
	w.taken = 0
	w.undoLog, w.holes = w.undoLog[:0], w.holes[:0]
	w.commit(keep)
}

// anyVisit picks one of a vertex's visits, or none.
func (w *worker) anyVisit(vertex int32) int32 {
	chosen, seen := int32(none), 0
	for slot := vertex; slot != none; slot = w.visits[slot].sibling {
		if w.visits[slot].robot != none {
			if seen++; seen == 1 || w.intN(seen) == 0 {
				chosen = slot
			}
		}
	}
	return chosen
}

func (w *worker) addVisit(vertex, robot int32) int32 {
	first := w.edit(vertex)
	first.cover++
	slot := vertex
	for slot != none && w.visits[slot].robot != none {
		slot = w.visits[slot].sibling
	}
	if slot == none {
		slot = w.free
		w.free, w.taken = w.free+1, w.taken+1
		w.visits[slot] = visit{robot: none, vertex: vertex, sibling: first.sibling}
		first.sibling = slot
	}
	if slot != vertex {
		w.edit(slot)
	}
	w.visits[slot].robot = robot
	return slot
}

func (w *worker) dropVisit(slot int32) {
	v := w.edit(slot)
	v.robot = none
	if v.vertex != slot {
		v = w.edit(v.vertex)
	}
	if v.cover--; v.cover == 0 {
		w.holes = append(w.holes, v.vertex)
	}
}

// splice replaces the walk from one visit to a later one, or to the same, by a path of arcs.
// The path ends at the later one's vertex, unless it extends or cuts short a walk that may end anywhere.
func (w *worker) splice(from, to int32, path []int32) {
	first, last := w.edit(from), w.visits[to]
	robot := first.robot
	keepsLast := from != to && len(path) > 0
	change := -w.turn(first.in, first.out)
	for slot := from; slot != to; {
		slot = w.visits[slot].next
		v := &w.visits[slot]
		change -= w.arcs[v.in].weight + w.turn(v.in, v.out)
		if slot != to || !keepsLast {
			w.dropVisit(slot)
		}
	}
	slot, tail := from, first
	for i, a := range path {
		change += w.arcs[a].weight + w.turn(tail.in, a)
		next := to
		if keepsLast && i == len(path)-1 {
			w.edit(to)
		} else {
			next = w.addVisit(w.arcs[a].to, robot)
		}
		tail.next, tail.out = next, a
		tail = &w.visits[next]
		tail.prev, tail.in = slot, a
		slot = next
	}
	if !keepsLast {
		tail.next, tail.out = last.next, last.out
		if last.next != none {
			w.edit(last.next).prev = slot
		}
	}
	w.charge(robot, float64(change+w.turn(tail.in, tail.out)))
}

// spliceAlong is splice for a path that was found by following the walk in either direction. It may reorder path.
func (w *worker) spliceAlong(from, to int32, path []int32, forwards bool) {
	if !forwards {
		from, to = to, from
		slices.Reverse(path)
		for i, a := range path {
			path[i] = w.arcs[a].twin
		}
	}
	w.splice(from, to, path)
}
