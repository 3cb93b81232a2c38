package polish

const (
	transplantPercent = 26
	// A sweep tries so many changes at a vertex: where one robot passes it and its neighbours once each, straight on or turning;
	// where some cell there is passed twice or need not be; and at a border between two robots that are equally or wholly unequally dear.
	straightTries, turnTries, wasteTries = 0.02, 0.5, 1
	evenBorderTries, unevenBorderTries   = 0.15, 1.7
	// Those are multiplied by the dearest robot's price over the mean, within these limits.
	leastUrgency, mostUrgency = 0.5, 8
)

// sweep considers some seeds, taken in order, which keeps the memory that they touch in the cache.
func (w *worker) sweep(seeds []int32, count int) {
	if len(seeds) == 0 {
		return
	}
	for at := w.intN(len(seeds)); count > 0; count-- {
		if at += 1 + w.intN(3); at >= len(seeds) {
			at %= len(seeds)
		}
		for range int(w.tries(seeds[at]) + float64(w.intN(256))/256) {
			if w.limit-w.free <= longestLoop+2 {
				return
			}
			if w.roundSteps++; w.intN(100) < transplantPercent {
				w.transplant(seeds[at])
			} else {
				w.ruinAndRecreate(seeds[at])
			}
		}
	}
}

// tries is how many changes a vertex calls for. Most of a good tour calls for next to none.
func (w *worker) tries(vertex int32) float64 {
	here, tries := &w.visits[vertex], straightTries
	own := 1 / w.perPrice
	if here.robot != none {
		own = w.terms[here.robot].price
	}
	if here.cover != 1 {
		tries = wasteTries
	} else if here.robot != none && w.turn(here.in, here.out) > 0 {
		tries = turnTries
	}
	dearest := own
	for a, end := w.graph.First[vertex], w.graph.First[vertex+1]; a < end; a++ {
		next := &w.visits[w.arcs[a].to]
		if next.cover != 1 {
			tries = max(tries, wasteTries)
		}
		if next.robot != here.robot && next.robot != none && here.robot != none {
			other := w.terms[next.robot].price
			tries = max(tries, unevenBorderTries-(unevenBorderTries-evenBorderTries)*min(own, other)/max(own, other))
			dearest = max(dearest, other)
		}
	}
	return tries * min(max(dearest*w.perPrice, leastUrgency), mostUrgency)
}
