package balance

import (
	"cmp"
	"slices"
)

// How many pieces a search may visit to show that a region hangs together without one of them.
const (
	nearSight = 24
	farSight  = 600
)

// Level smooths the borders, then shifts them until the loads are as even as whole blocks allow.
// It never splits a region or takes a robot's start from it.
func (p *Partition) Level() {
	p.smooth()
	for _, crew := range p.crews() {
		l := leveller{Partition: p, crew: crew, blocked: make([][]int32, len(p.regions)), via: make([]int32, len(p.regions))}
		l.run(nearSight)
		l.run(farSight)
	}
}

type leveller struct {
	*Partition
	crew []int32
	// blocked lists, for each region, those that it could not give to.
	blocked [][]int32
	via     []int32
	reached []int32
}

// run passes work from the heaviest region along a chain of neighbours to a light one, while that helps.
func (l *leveller) run(searchLimit int) {
	clear(l.blocked)
	work := 0.0
	for _, robot := range l.crew {
		work += l.regions[robot].swept
		l.regions[robot].fresh = false
	}
	level := waterLevel(l.crew, work, func(robot int32) (float64, float64) { return l.regions[robot].speed, l.regions[robot].extra })
	open := slices.Clone(l.crew)
	for range 12 * len(l.crew) {
		if len(open) == 0 {
			return
		}
		source := slices.MaxFunc(open, func(a, b int32) int { return cmp.Compare(l.regions[a].load(), l.regions[b].load()) })
		if l.regions[source].load() <= level {
			return
		}
		sink, amount := l.findSink(source, level)
		if sink < 0 {
			open = slices.DeleteFunc(open, func(robot int32) bool { return robot == source })
			continue
		}
		// From the sink backwards, so that a chain that breaks leaves no region overloaded.
		for to := sink; to != source && amount > 0; to = l.via[to] {
			moved := l.shift(l.via[to], to, amount, searchLimit)
			if moved < amount/2 {
				l.blocked[l.via[to]] = append(l.blocked[l.via[to]], to)
			}
			amount = moved
		}
	}
}

// findSink picks a region to take some of source's work: the nearest that is well below level,
// or else the lightest. It leaves the chain to it in via, and returns -1 if no region would do.
func (l *leveller) findSink(source int32, level float64) (sink int32, amount float64) {
	for _, robot := range l.crew {
		l.via[robot] = -1
	}
	heavy := &l.regions[source]
	excess := (heavy.load() - level) * heavy.speed
	l.via[source], l.reached, sink = source, append(l.reached[:0], source), source
	for i := 0; i < len(l.reached); i++ {
		from := l.reached[i]
		for _, to := range l.besides(from) {
			if l.via[to] >= 0 || slices.Contains(l.blocked[from], to) {
				continue
			}
			l.via[to], l.reached = from, append(l.reached, to)
			light := &l.regions[to]
			if room := (level - light.load()) * light.speed; room >= max(l.unit, excess/4) {
				return to, max(l.unit, min(excess, room))
			}
			if light.load() < l.regions[sink].load() {
				sink = to
			}
		}
	}
	light := &l.regions[sink]
	gap := heavy.load() - light.load()
	if gap*light.speed < 1.01*l.unit {
		return -1, 0
	}
	return sink, max(l.unit, gap/(1/heavy.speed+1/light.speed))
}

func (p *Partition) besides(robot int32) []int32 {
	r := &p.regions[robot]
	if !r.fresh {
		r.beside, r.fresh = r.beside[:0], true
		for piece := range r.alongRim {
			for _, next := range p.neighbours(piece) {
				if other := p.owner[next]; other != robot && !slices.Contains(r.beside, other) {
					r.beside = append(r.beside, other)
				}
			}
		}
	}
	return r.beside
}
