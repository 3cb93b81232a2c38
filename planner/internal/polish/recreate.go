package polish

import "math"

const (
	// patchNoise is the largest share by which an offer is made to look worse.
	patchNoise = 0.1
	// twoHoleShare is the share of its cost at which a patch that fills two holes competes.
	// It is under a half because a hole left alone is often dear to fill.
	twoHoleShare = 0.3
)

// patch is a way to cover a hole: the walk from one visit to another is replaced by up to three arcs.
type patch struct {
	from, to int32
	forwards bool
	arcs     [3]int32
	length   int
	score    float64
}

// fillHoles covers the holes one by one, in random order. It gives up once the change is worse than the threshold.
func (w *worker) fillHoles(threshold float64) bool {
	for misses := 0; len(w.holes) > 0; {
		i, last := w.intN(len(w.holes)), len(w.holes)-1
		hole := w.holes[i]
		if w.visits[hole].cover == 0 {
			best := w.bestPatch(hole)
			if best.length == 0 {
				// Nothing passes this hole yet; its neighbours have to go first.
				if misses++; misses > 8*len(w.holes) {
					return false
				}
				continue
			}
			w.spliceAlong(best.from, best.to, best.arcs[:best.length], best.forwards)
			if w.delta() > threshold {
				return false
			}
		}
		w.holes[i], w.holes = w.holes[last], w.holes[:last]
	}
	return true
}

// bestPatch tries every walk that passes next to a hole.
func (w *worker) bestPatch(hole int32) patch {
	best := patch{score: math.Inf(1)}
	first, end := w.graph.First[hole], w.graph.First[hole+1]
	for out := first; out < end; out++ {
		if beside := w.arcs[out].to; w.mine(beside) {
			w.fromHole[beside] = out
		}
	}
	w.holeArcs = [2]int32{first, end}
	for back := first; back < end; back++ {
		beside := w.arcs[back].to
		if !w.mine(beside) {
			continue
		}
		for slot := beside; slot != none; slot = w.visits[slot].sibling {
			if w.visits[slot].robot != none {
				w.tryPatches(slot, back, &best)
			}
		}
	}
	return best
}

// exitTo is the arc from the hole in hand to a vertex of this worker's, or none.
func (w *worker) exitTo(vertex int32) int32 {
	if w.mine(vertex) {
		if a := w.fromHole[vertex]; a >= w.holeArcs[0] && a < w.holeArcs[1] {
			return a
		}
	}
	return none
}

// beats reports whether some more metres for a robot are the best offer yet, and if so notes their score.
// A little noise lets offers that are nearly as good take turns.
func (w *worker) beats(best *float64, robot int32, metres float32) bool {
	score := w.marginalCost(robot, metres)
	if score >= *best {
		return false
	}
	if score += math.Abs(score) * patchNoise * float64(w.intN(256)) / 256; score >= *best {
		return false
	}
	*best = score
	return true
}

// tryPatches tries the patches that leave a visit for the hole, against the arc back.
func (w *worker) tryPatches(from, back int32, best *patch) {
	start := &w.visits[from]
	robot, enter := start.robot, w.arcs[back].twin
	if start.next == none && w.endsAnywhere(robot) && w.beats(&best.score, robot, w.arcs[enter].weight+w.turn(start.in, enter)) {
		*best = patch{from, from, true, [3]int32{enter}, 1, best.score}
	}
	spike := 2*w.arcs[enter].weight + w.turn(start.in, enter) + w.turn(enter, back) + w.turn(back, start.out) - w.turn(start.in, start.out)
	if w.beats(&best.score, robot, spike) {
		*best = patch{from, from, true, [3]int32{enter, back}, 2, best.score}
	}
	for _, forwards := range [2]bool{true, false} {
		in, out, to := w.along(from, forwards)
		metres := w.arcs[enter].weight + w.turn(in, enter) - w.turn(in, out)
		// The patch may pass over up to two visits whose cells are covered without them.
		for skipped := 0; to != none; skipped++ {
			vertex := w.arcs[out].to
			if !w.mine(vertex) {
				break
			}
			var next int32
			in, out, next = w.along(to, forwards)
			metres -= w.arcs[in].weight + w.turn(in, out)
			if exit := w.exitTo(vertex); exit != none && w.beats(&best.score, robot, metres+w.arcs[exit].weight+w.turn(enter, exit)+w.turn(exit, out)) {
				*best = patch{from, to, forwards, [3]int32{enter, exit}, 2, best.score}
			}
			for a, end := w.graph.First[vertex], w.graph.First[vertex+1]; a < end; a++ {
				via, last := w.arcs[a].to, w.arcs[a].twin
				exit := w.exitTo(via)
				if exit == none || exit == back {
					continue
				}
				cost := metres + w.arcs[exit].weight + w.arcs[last].weight + w.turn(enter, exit) + w.turn(exit, last) + w.turn(last, out)
				if w.visits[via].cover == 0 {
					cost = min(cost, cost*twoHoleShare)
				}
				if w.beats(&best.score, robot, cost) {
					*best = patch{from, to, forwards, [3]int32{enter, exit, last}, 3, best.score}
				}
			}
			if skipped == 2 || w.visits[vertex].cover < 2 {
				break
			}
			to = next
		}
	}
}
