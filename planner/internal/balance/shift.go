package balance

import "slices"

// shift moves about amount of work across the border of two regions, keeping the border short,
// and returns how much it moved.
func (p *Partition) shift(from, to int32, amount float64, searchLimit int) (moved float64) {
	p.queue.Clear()
	age := 0.0
	offer := func(piece int32) {
		if saving, touches := p.borderSaving(piece, to); touches {
			age += 1e-7 // Among equals the oldest goes first, so that a border advances row by row.
			p.queue.Push(age-saving, piece)
		}
	}
	for piece := range p.regions[from].alongRim {
		offer(piece)
	}
	for amount-moved > p.unit/4 {
		_, piece, ok := p.queue.Pop()
		if !ok {
			break
		}
		if p.owner[piece] != from || !p.detach(piece, searchLimit) {
			continue
		}
		work := 0.0
		for _, carried := range p.moving {
			work += p.work[carried]
		}
		if moved+work > amount+p.unit/2 && (moved > 0 || len(p.moving) > 1) {
			continue
		}
		moved += work
		for _, carried := range p.moving {
			p.give(carried, to)
		}
		for _, next := range p.neighbours(piece) {
			if p.owner[next] == from {
				offer(next)
			}
		}
	}
	return moved
}

// borderSaving is how much cheaper the borders get if a piece goes to a robot, and whether it touches that robot's region.
func (p *Partition) borderSaving(piece, robot int32) (saving float64, touches bool) {
	for arc := p.blocks.First[piece]; arc < p.blocks.First[piece+1]; arc++ {
		switch p.owner[p.blocks.To[arc]] {
		case robot:
			saving, touches = saving+float64(p.border[arc]), true
		case p.owner[piece]:
			saving -= float64(p.border[arc])
		}
	}
	return saving, touches
}

// detach reports whether a piece can leave its region without splitting it. It lists in moving the piece
// and the dead ends behind it, which have to go with it.
func (p *Partition) detach(piece int32, searchLimit int) bool {
	robot := p.owner[piece]
	if piece == p.home[robot] {
		return false
	}
	var store [8]int32
	around := store[:0]
	for _, next := range p.neighbours(piece) {
		if p.owner[next] == robot {
			around = append(around, next)
		}
	}
	p.moving = append(p.moving[:0], piece)
	before, staying := p.search, 0
	for i, seed := range around {
		if p.visited[seed] > before {
			continue
		}
		switch p.explore(seed, piece, around[i+1:], before, searchLimit, staying == 0) {
		case deadEnd:
			p.moving = append(p.moving, p.found...)
		case mainland:
			staying++
		}
	}
	return staying <= 1
}

type finding int

const (
	deadEnd  finding = iota // all of it was seen, and it does not hold the start
	mainland                // it may be the rest of the region
	rejoined                // it leads to what an earlier search saw
)

// explore searches a region from seed without passing gap. Searches numbered after before are earlier ones
// for the same gap. With mayStop it ends as soon as it has met all the others, as nothing is then cut off.
func (p *Partition) explore(seed, gap int32, others []int32, before uint32, searchLimit int, mayStop bool) finding {
	robot := p.owner[gap]
	p.search++
	p.visited[seed], p.found = p.search, append(p.found[:0], seed)
	result, unmet := deadEnd, len(others)
	for i := 0; i < len(p.found); i++ {
		if i >= searchLimit || mayStop && unmet == 0 {
			return mainland
		}
		if p.found[i] == p.home[robot] {
			result = mainland
		}
		for _, next := range p.neighbours(p.found[i]) {
			if next == gap || p.owner[next] != robot || p.visited[next] == p.search {
				continue
			}
			if p.visited[next] > before {
				return rejoined
			}
			p.visited[next], p.found = p.search, append(p.found, next)
			if slices.Contains(others, next) {
				unmet--
			}
		}
	}
	return result
}

// smooth gives away the pieces that stick out into a neighbour.
func (p *Partition) smooth() {
	for piece, robot := range p.owner {
		if p.foreign[piece] == 0 {
			continue
		}
		for _, next := range p.neighbours(int32(piece)) {
			other := p.owner[next]
			if other == robot {
				continue
			}
			if saving, _ := p.borderSaving(int32(piece), other); saving > 0 && p.detach(int32(piece), nearSight) && len(p.moving) == 1 {
				p.give(int32(piece), other)
				break
			}
		}
	}
}
