package polish

// The size of a ruin: how many stretches, how many steps each reaches either way, and how many steps lie between them.
const (
	mostStretches = 2
	longestReach  = 6
	longestWander = 5
)

// ruinAndRecreate straightens some short stretches of walk near a vertex, and threads the cells
// that this leaves out into whichever walks take them most cheaply.
func (w *worker) ruinAndRecreate(centre int32) {
	threshold := w.metropolisThreshold()
	for range 1 + w.intN(mostStretches) {
		if slot := w.anyVisit(centre); slot != none {
			w.straighten(slot, 1+w.intN(longestReach), 1+w.intN(longestReach))
		}
		centre = w.wander(centre)
	}
	if len(w.undoLog) > 0 {
		w.settle(w.fillHoles(threshold) && w.delta() < threshold)
	}
}

// wander is a vertex a few random steps away.
func (w *worker) wander(vertex int32) int32 {
	for range 1 + w.intN(longestWander) {
		first, end := w.graph.First[vertex], w.graph.First[vertex+1]
		if first < end {
			if next := w.arcs[first+int32(w.intN(int(end-first)))].to; w.mine(next) {
				vertex = next
			}
		}
	}
	return vertex
}

// straighten replaces the walk from some visits before a slot to some after it by a direct path.
func (w *worker) straighten(slot int32, before, after int) {
	from, to, steps := slot, slot, 0
	for ; before > 0; before, steps = before-1, steps+1 {
		prev := w.visits[from].prev
		if prev == none || !w.mine(w.visits[prev].vertex) {
			break
		}
		from = prev
	}
	for ; after > 0; after, steps = after-1, steps+1 {
		next := w.visits[to].next
		if next == none && w.endsAnywhere(w.visits[to].robot) {
			w.splice(from, to, nil)
			return
		}
		if next == none || !w.mine(w.visits[next].vertex) {
			break
		}
		to = next
	}
	if !w.headFor(from, w.visits[to].vertex, steps) {
		return
	}
	// Keep what the old and the new path share at either end.
	path := w.path
	for len(path) > 0 && from != to && w.visits[from].out == path[0] {
		from, path = w.visits[from].next, path[1:]
	}
	for len(path) > 0 && from != to && w.visits[to].in == path[len(path)-1] {
		to, path = w.visits[to].prev, path[:len(path)-1]
	}
	if from != to {
		w.splice(from, to, path)
	}
}

// headFor looks for a path of at most some steps from a visit to a vertex that gets nearer with every step.
// It leaves the arcs in w.path.
func (w *worker) headFor(from, goal int32, steps int) bool {
	g := w.graph
	vertex, in := w.visits[from].vertex, w.visits[from].in
	goalCol, goalRow := g.Col[goal], g.Row[goal]
	distance := func(v int32) int32 {
		cols, rows := g.Col[v]-goalCol, g.Row[v]-goalRow
		return max(cols, -cols) + max(rows, -rows)
	}
	w.path = w.path[:0]
	for vertex != goal {
		if len(w.path) == steps {
			return false
		}
		left, best, least := distance(vertex), int32(none), unreachable
		for a, end := g.First[vertex], g.First[vertex+1]; a < end; a++ {
			next := w.arcs[a].to
			if next == goal {
				best = a
				break
			}
			if rest := distance(next); rest < left && w.mine(next) {
				cost := w.arcs[a].weight + w.turn(in, a) + w.pitch*(float32(rest)+float32(w.intN(64))/64)
				if cost < least {
					best, least = a, cost
				}
			}
		}
		if best == none {
			return false
		}
		w.path, in, vertex = append(w.path, best), best, w.arcs[best].to
	}
	return true
}
