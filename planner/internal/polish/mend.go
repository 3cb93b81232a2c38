package polish

import "math"

// patch is a way to cover a hole: the walk from one visit to another is replaced by up to three arcs.
type patch struct {
	from, to int32
	forwards bool
	arcs     [3]int32
	length   int
	score    float64
}

// mendHoles covers the holes one by one, in random order. It gives up once the change has lost more than luck.
func (w *worker) mendHoles(luck float64) bool {
	for misses := 0; len(w.holes) > 0; {
		i, last := w.roll(len(w.holes)), len(w.holes)-1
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
			if w.loss() > luck+float64(w.turnUnit)*K.Slack {
				return false
			}
		}
		w.holes[i] = w.holes[last]
		w.holes = append(w.holes[:last], w.holes[last+1:]...)
	}
	return true
}

// bestPatch tries every walk that passes next to a hole.
func (w *worker) bestPatch(hole int32) patch {
	best := patch{score: math.Inf(1)}
	for back, end := w.graph.First[hole], w.graph.First[hole+1]; back < end; back++ {
		beside := w.arcs[back].to
		if !w.mine(beside) {
			continue
		}
		for slot := beside; slot != none; slot = w.visits[slot].sibling {
			if w.visits[slot].robot != none {
				w.tryPatches(slot, w.arcs[back].twin, &best)
			}
		}
	}
	return best
}

// tryPatches tries the patches that leave a visit by an arc into the hole.
func (w *worker) tryPatches(from, enter int32, best *patch) {
	start := &w.visits[from]
	robot, hole := start.robot, w.arcs[enter].to
	offer := func(p patch, metres float32) {
		p.score = w.quote(robot, metres)
		if p.score *= 1 + K.Noise*float64(w.roll(256))/256; p.score < best.score {
			*best = p
		}
	}
	if start.next == none && w.endsAnywhere(robot) {
		offer(patch{from: from, to: from, forwards: true, arcs: [3]int32{enter}, length: 1}, w.arcs[enter].weight+w.turn(start.in, enter))
	}
	back := w.arcs[enter].twin
	offer(patch{from: from, to: from, forwards: true, arcs: [3]int32{enter, back}, length: 2},
		2*w.arcs[enter].weight+w.turn(start.in, enter)+w.turn(enter, back)+w.turn(back, start.out)-w.turn(start.in, start.out))

	for _, forwards := range [2]bool{true, false} {
		in, out, to := w.along(from, forwards)
		metres := w.arcs[enter].weight + w.turn(in, enter) - w.turn(in, out)
		// The patch may pass over up to two visits whose cells are covered without them.
		for skipped := 0; to != none; skipped++ {
			vertex := w.visits[to].vertex
			if !w.mine(vertex) {
				break
			}
			in, out, next := w.along(to, forwards)
			metres -= w.arcs[in].weight + w.turn(in, out)
			for second, end := w.graph.First[hole], w.graph.First[hole+1]; second < end; second++ {
				via := w.arcs[second].to
				if second == back || !w.mine(via) {
					continue
				}
				p := patch{from: from, to: to, forwards: forwards, arcs: [3]int32{enter, second}, length: 2}
				if via == vertex {
					offer(p, metres+w.arcs[second].weight+w.turn(enter, second)+w.turn(second, out))
				} else if third := w.link(via, vertex); third != none {
					p.arcs[2], p.length = third, 3
					cost := metres + w.arcs[second].weight + w.arcs[third].weight + w.turn(enter, second) + w.turn(second, third) + w.turn(third, out)
					if w.visits[via].cover == 0 {
						cost = min(cost, cost*float32(K.Two))
					}
					offer(p, cost)
				}
			}
			if skipped == 2 || w.visits[vertex].cover < 2 {
				break
			}
			to = next
		}
	}
}
