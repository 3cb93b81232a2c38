package polish

import (
	"math"
	"slices"
)

const (
	// longestLoop bounds the visits that one transplant moves.
	longestLoop = 512
	// graftPlaces is how many of a loop's arcs are tried as the place to open it.
	graftPlaces = 24
)

// transplant cuts a loop out of a walk where the walk nearly touches itself, and joins it to some walk
// at another place. On a spanning-tree tour that is moving a branch of the tree.
func (w *worker) transplant(vertex int32) {
	from := w.anyVisit(vertex)
	if from == none {
		return
	}
	if w.cutLoop(from) {
		w.settle(w.graftLoop() && w.delta() < w.metropolisThreshold())
	}
}

// cutLoop follows a walk to where it comes back to a visit or passes it the opposite way.
// It takes the loop between out of the walk and leaves its arcs in w.loop.
func (w *worker) cutLoop(from int32) bool {
	start := &w.visits[from]
	if start.next == none {
		return false
	}
	inner := w.arcs[start.out].to
	col, row := w.graph.Col[start.vertex], w.graph.Row[start.vertex]
	w.loop = w.loop[:0]
	for to := start.next; to != none && len(w.loop) < longestLoop; to = w.visits[to].next {
		here := &w.visits[to]
		if !w.mine(here.vertex) {
			return false
		}
		w.loop = append(w.loop, here.in)
		if len(w.loop) < 3 || uint32(w.graph.Col[here.vertex]-col+1) > 2 || uint32(w.graph.Row[here.vertex]-row+1) > 2 {
			continue
		}
		if here.vertex == start.vertex {
			w.splice(from, to, nil)
			return true
		}
		across, closing := w.link(start.vertex, here.vertex), w.link(w.visits[here.prev].vertex, inner)
		if across != none && closing != none && w.intN(4) != 0 {
			w.loop = w.loop[:len(w.loop)-1]
			w.loop[0] = closing
			w.splice(from, to, append(w.path[:0], across))
			return true
		}
	}
	return false
}

// graft is a place to join the loop: after arc number at, to the walk from one visit to another.
type graft struct {
	at           int
	from, to     int32
	forwards     bool
	enter, leave int32 // none where the loop and the walk share a vertex
	score        float64
}

// graftLoop joins w.loop to a walk that touches it or runs beside it, if there is one.
func (w *worker) graftLoop() bool {
	loop, n := w.loop, len(w.loop)
	own := float32(0)
	for i, a := range loop {
		own += w.arcs[a].weight + w.turn(a, loop[(i+1)%n])
	}
	best := graft{score: math.Inf(1)}
	for tried, at := 0, w.intN(n); tried < min(n, graftPlaces); tried, at = tried+1, (at+1)%n {
		w.tryGrafts(at, own, &best)
	}
	if math.IsInf(best.score, 1) {
		return false
	}
	path := w.path[:0]
	if best.enter == none {
		path = append(append(path, loop[best.at+1:]...), loop[:best.at+1]...)
	} else {
		path = append(append(append(append(path, best.enter), loop[best.at+1:]...), loop[:best.at]...), best.leave)
	}
	w.path = path
	w.spliceAlong(best.from, best.to, path, best.forwards)
	return !slices.ContainsFunc(w.holes, func(v int32) bool { return w.visits[v].cover == 0 })
}

// tryGrafts tries joining the loop, which costs own metres, at the head of its arc number at.
func (w *worker) tryGrafts(at int, own float32, best *graft) {
	loop, n := w.loop, len(w.loop)
	before, opened, after := loop[(at+n-1)%n], loop[at], loop[(at+1)%n]
	head, tail := w.arcs[opened].to, w.arcs[before].to
	offer := func(g graft, metres float32) {
		// Noise on the scale of the temperature lets equally good places take turns.
		metres += float32(w.temperature) * float32(w.intN(256)) / 256
		if g.score = w.marginalCost(w.visits[g.from].robot, metres); g.score < best.score {
			*best = g
		}
	}
	for slot := head; slot != none; slot = w.visits[slot].sibling {
		if w.visits[slot].robot == none {
			continue
		}
		for _, forwards := range [2]bool{true, false} {
			in, out, _ := w.along(slot, forwards)
			offer(graft{at: at, from: slot, to: slot, forwards: forwards, enter: none, leave: none},
				own-w.turn(opened, after)-w.turn(in, out)+w.turn(in, after)+w.turn(opened, out))
		}
	}
	rest := own - w.arcs[opened].weight - w.turn(before, opened) - w.turn(opened, after)
	for back, end := w.graph.First[head], w.graph.First[head+1]; back < end; back++ {
		beside, enter := w.arcs[back].to, w.arcs[back].twin
		if !w.mine(beside) {
			continue
		}
		for slot := beside; slot != none; slot = w.visits[slot].sibling {
			if w.visits[slot].robot == none {
				continue
			}
			for _, forwards := range [2]bool{true, false} {
				in, old, to := w.along(slot, forwards)
				if to == none || !w.mine(w.arcs[old].to) {
					continue
				}
				if leave := w.link(tail, w.arcs[old].to); leave != none {
					_, out, _ := w.along(to, forwards)
					removed := w.turn(in, old) + w.arcs[old].weight + w.turn(old, out)
					added := w.turn(in, enter) + w.arcs[enter].weight + w.turn(enter, after) + w.turn(before, leave) + w.arcs[leave].weight + w.turn(leave, out)
					offer(graft{at: at, from: slot, to: to, forwards: forwards, enter: enter, leave: leave}, rest+added-removed)
				}
			}
		}
	}
}
