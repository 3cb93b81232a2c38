package balance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
)

// Bisect cuts the floor and the fleet in two, in proportion, again and again until each robot has a region.
// It finds even, compact regions wherever the robots stand, but a region need not hold its robot.
// A nil random always takes the best-looking cut; otherwise the cuts vary.
// Idle is the share of the way to a region that is expected to sweep nothing.
func (bp *BlockProblem) Bisect(random *rand.Rand, idle float64) *Partition {
	n := bp.blocks.Order()
	b := bisector{
		BlockProblem: bp, work: bp.workWithTransit(idle), random: random, owner: make([]int32, n), entry: slices.Clone(bp.home), share: make([]float64, len(bp.home)),
		side: make([]int8, n), bestSide: make([]int8, n), rank: make([]int32, n), steps: make([]int32, n), origin: make([]int32, n),
		reached: make([]int32, n+1),
	}
	all := make([]int32, n)
	for piece := range all {
		all[piece], b.owner[piece], b.side[piece] = int32(piece), -1, outside
	}
	byRow := sortedBy(bp.blocks.Row, sortedBy(bp.blocks.Col, all))
	byCol := sortedBy(bp.blocks.Col, byRow)
	byRow, byCol = sortedBy(bp.part, byRow), sortedBy(bp.part, byCol)
	for _, crew := range bp.crews() {
		part := bp.part[bp.home[crew[0]]]
		comparePart := func(piece, part int32) int { return cmp.Compare(bp.part[piece], part) }
		begin, _ := slices.BinarySearchFunc(byRow, part, comparePart)
		end, _ := slices.BinarySearchFunc(byRow, part+1, comparePart)
		b.split(byRow[begin:end], byCol[begin:end], crew)
	}
	return bp.newPartition(b.owner)
}

// sortedBy is a stable counting sort of pieces.
func sortedBy(key, pieces []int32) []int32 {
	if len(pieces) == 0 {
		return nil
	}
	next := make([]int32, slices.Max(key)+2)
	for _, piece := range pieces {
		next[key[piece]+1]++
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	sorted := make([]int32, len(pieces))
	for _, piece := range pieces {
		sorted[next[key[piece]]] = piece
		next[key[piece]]++
	}
	return sorted
}

// outside is the side of a piece that is not being cut, and seen is added to the side of one that a search has reached.
const outside, seen = -1, 2

type bisector struct {
	*BlockProblem
	// work stands in for the floor's, with transit allowed for.
	work   []float64
	random *rand.Rand
	owner  []int32
	// entry is where each robot enters the area that it is being fitted into, and share its work there.
	entry []int32
	share []float64
	// side is 0 or 1 for the pieces of the area being cut, and outside for the others.
	side, bestSide []int8
	rank           []int32
	// steps and origin are how far a piece is from the cut, and where that is, as far as floodFromCut has come.
	steps, origin []int32
	queue, order  []int32
	// flooded is how much of queue floodFromCut has spread from.
	flooded int
	// reached has room for the area and one more.
	reached []int32
}

// cut is a way to divide an area: side 0 goes to the first count robots of crew.
type cut struct {
	crew, entries []int32
	count         int
	flaw          float64
}

// split shares a connected area, listed both by rows and by columns, among a crew.
func (b *bisector) split(byRow, byCol, crew []int32) {
	if len(crew) == 1 || len(byRow) == 1 {
		for _, piece := range byRow {
			b.owner[piece] = crew[0]
		}
		return
	}
	total := 0.0
	for _, piece := range byRow {
		b.side[piece] = 0
		total += b.work[piece]
	}
	b.shareOut(crew, total)
	best := cut{flaw: math.Inf(1)}
	for _, order := range [][]int32{byRow, byCol, b.fromFarEnd(byRow)} {
		if c := b.try(order, crew, total); c.flaw < best.flaw {
			best = c
			for _, piece := range order {
				b.bestSide[piece] = b.side[piece]
			}
		}
	}
	for i, robot := range best.crew {
		b.entry[robot] = best.entries[i]
	}
	for _, piece := range byRow {
		b.side[piece] = outside
	}
	b.sidesInTurn(byRow)
	first := b.sidesInTurn(byCol)
	// Random cuts draw their numbers in turn.
	if b.random != nil || len(byRow) < leastForked {
		b.split(byRow[:first], byCol[:first], best.crew[:best.count])
		b.split(byRow[first:], byCol[first:], best.crew[best.count:])
		return
	}
	other := b.fork(len(byRow) - first)
	parallel.Do(
		func() { b.split(byRow[:first], byCol[:first], best.crew[:best.count]) },
		func() { other.split(byRow[first:], byCol[first:], best.crew[best.count:]) },
	)
}

// leastForked is the fewest pieces whose halves are worth splitting side by side.
const leastForked = 30_000

// fork is a bisector for another area of so many pieces. It shares the arrays that each touches only within its own.
func (b *bisector) fork(pieces int) *bisector {
	other := *b
	other.side, other.reached = slices.Repeat([]int8{outside}, len(b.side)), make([]int32, pieces+1)
	other.queue, other.order = nil, nil
	return &other
}

// shareOut divides work so that the crew would finish together.
func (b *bisector) shareOut(crew []int32, total float64) {
	level := waterLevel(crew, total, func(robot int32) (float64, float64) {
		return b.problem.Robots[robot].Speed, b.problem.Robots[robot].Busy
	})
	for _, robot := range crew {
		b.share[robot] = max(0, level*b.problem.Robots[robot].Speed-b.problem.Robots[robot].Busy)
	}
}

// waterLevel is the time at which a crew finishes some work together, leaving out robots that are busy for longer.
func waterLevel(crew []int32, work float64, terms func(robot int32) (speed, busy float64)) float64 {
	for level := math.Inf(1); ; {
		speeds, metres := 0.0, work
		for _, robot := range crew {
			if speed, busy := terms(robot); busy/speed <= level {
				speeds, metres = speeds+speed, metres+busy
			}
		}
		if speeds == 0 || metres/speeds >= level {
			return level
		}
		level = metres / speeds
	}
}

// sidesInTurn moves the pieces of the best cut's side 0 to the front, keeping their order, and counts them.
func (b *bisector) sidesInTurn(pieces []int32) (first int) {
	rest := b.queue[:0]
	for _, piece := range pieces {
		if b.bestSide[piece] == 0 {
			pieces[first] = piece
			first++
		} else {
			rest = append(rest, piece)
		}
	}
	copy(pieces[first:], rest)
	b.queue = rest
	return first
}

// fromFarEnd orders an area by distance from one of its far ends, which follows corridors that straight cuts would not.
func (b *bisector) fromFarEnd(area []int32) []int32 {
	from := area[0]
	if b.random != nil {
		from = area[b.random.IntN(len(area))]
	}
	for range 2 {
		end := b.spread(from, 0)
		for _, piece := range area {
			b.side[piece] = 0
		}
		b.order, from = append(b.order[:0], b.reached[:end]...), b.reached[end-1]
	}
	return b.order
}

// spread lists, in reached from begin up to end, the pieces that hang together with one on its side, nearest first.
// It adds seen to their sides. Its inner loop has no branch, as one would be guessed wrong every other time.
func (b *bisector) spread(from int32, begin int) (end int) {
	first, to, side, reached, own := b.blocks.First, b.blocks.To, b.side, b.reached, b.side[from]
	reached[begin], side[from], end = from, own+seen, begin+1
	for i := begin; i < end; i++ {
		for _, next := range to[first[reached[i]]:first[reached[i]+1]] {
			var fresh int8
			if side[next] == own {
				fresh = 1
			}
			reached[end] = next
			end, side[next] = end+int(fresh), side[next]+seen*fresh
		}
	}
	return end
}

// try cuts an area near the middle of an order, leaving the sides in b.side.
func (b *bisector) try(order, crew []int32, total float64) cut {
	for i, piece := range order {
		b.rank[piece] = int32(i)
	}
	c := cut{crew: slices.Clone(crew), count: len(crew) / 2}
	slices.SortStableFunc(c.crew, func(x, y int32) int { return cmp.Compare(b.rank[b.entry[x]], b.rank[b.entry[y]]) })
	if b.random != nil {
		fewest := (len(crew) + 2) / 3
		c.count = fewest + b.random.IntN(len(crew)-2*fewest+1)
	}
	wanted := 0.0
	for _, robot := range c.crew[:c.count] {
		wanted += b.share[robot]
	}
	for i, piece := range order {
		b.side[piece] = 1
		if i == 0 || i < len(order)-1 && wanted > b.work[piece]/2 {
			b.side[piece] = 0
			wanted -= b.work[piece]
		} else {
			wanted = 0
		}
	}
	b.keepLargest(order, 0)
	surplus := total - b.keepLargest(order, 1) - b.share[c.crew[0]]
	for c.count = 1; c.count < len(crew)-1 && surplus > b.share[c.crew[c.count]]/2; c.count++ {
		surplus -= b.share[c.crew[c.count]]
	}
	border := b.findCut(order)
	// Shifting the surplus later bends borders, about as much as a border across a region's side is long.
	c.flaw = border + 2*math.Abs(surplus)/b.unit/math.Sqrt(float64(len(order))/float64(len(crew)))
	for i, robot := range c.crew {
		entry := b.entry[robot]
		if (b.side[entry] == 0) != (i < c.count) {
			b.floodFromCut(entry)
			c.flaw += float64(b.steps[entry]+1) / 2
			entry = b.across(b.origin[entry])
		}
		c.entries = append(c.entries, entry)
	}
	if b.random != nil {
		c.flaw *= 1 + b.random.Float64()/2
	}
	return c
}

// keepLargest hands all but the largest connected part of a side to the other side, and returns that part's work.
func (b *bisector) keepLargest(area []int32, side int8) float64 {
	var kept []int32
	end, most := 0, -1.0
	for _, piece := range area {
		if b.side[piece] != side {
			continue
		}
		begin, work := end, 0.0
		end = b.spread(piece, begin)
		for _, member := range b.reached[begin:end] {
			work += b.work[member]
		}
		if work > most {
			kept, most = b.reached[begin:end], work
		}
	}
	for _, piece := range b.reached[:end] {
		b.side[piece] = 1 - side
	}
	for _, piece := range kept {
		b.side[piece] = side
	}
	return most
}

// findCut queues the pieces along the cut for floodFromCut, and returns the cut's price.
func (b *bisector) findCut(area []int32) (price float64) {
	b.queue, b.flooded = b.queue[:0], 0
	for _, piece := range area {
		if b.steps[piece] = -1; b.side[piece] != 0 {
			continue
		}
		for arc := b.blocks.First[piece]; arc < b.blocks.First[piece+1]; arc++ {
			if next := b.blocks.To[arc]; b.side[next] == 1 {
				price += float64(b.border[arc])
				b.queue = append(b.queue, piece, next)
			}
		}
	}
	for _, piece := range b.queue {
		b.steps[piece], b.origin[piece] = 0, piece
	}
	return price
}

// floodFromCut spreads further from the cut, on both sides, until it has found a piece's way there.
func (b *bisector) floodFromCut(goal int32) {
	queue, side, steps, origin := b.queue, b.side, b.steps, b.origin
	for ; steps[goal] < 0 && b.flooded < len(queue); b.flooded++ {
		piece := queue[b.flooded]
		for _, next := range b.neighbours(piece) {
			if side[next] == side[piece] && steps[next] < 0 {
				steps[next], origin[next] = steps[piece]+1, origin[piece]
				queue = append(queue, next)
			}
		}
	}
	b.queue = queue
}

// across is a neighbour on the other side of a piece that lies at the cut.
func (b *bisector) across(piece int32) int32 {
	around := b.neighbours(piece)
	return around[slices.IndexFunc(around, func(next int32) bool { return b.side[next] == 1-b.side[piece] })]
}
