package bound

import "context"

const (
	// The search makes searchSteps steps, but visits at most searchVisits vertices in all.
	// Fewer than leastSteps would gain next to nothing.
	searchSteps  = 250
	searchVisits = 40_000_000
	leastSteps   = 40
	// stepScale sizes a step in prices against the cost of a typical move and turn.
	stepScale = 0.5
)

// searchPrices looks for the prices with the largest sum of prizes. They are the dual of a linear program:
// choose how often each passage is made, meeting every demand, so that both ends of an edge use it equally.
// The search is Pock and Chambolle's preconditioned primal-dual method, and may stop at any step.
func (t *topology) searchPrices(ctx context.Context) prices {
	list, steps := t.halfPrices(), min(searchSteps, searchVisits/max(1, t.Order()))
	if steps < leastSteps || ctx.Err() != nil {
		return list
	}
	p := newProgram(t)
	// The steps circle round the optimum, so the mean of the last quarter is nearer to it than any one.
	sum, summed := make([]float64, len(list)), 0.0
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		p.step()
		if step >= steps-steps/4 {
			for arc, shift := range p.shift {
				sum[arc] += float64(shift)
			}
			summed++
		}
	}
	if summed > 0 {
		for arc := range list {
			list[arc] += sum[arc] / summed
		}
		t.makeValid(list)
	}
	return list
}

// program is the state of the search.
type program struct {
	*topology
	// passages lists each vertex's pairs of arcs, in the order of vertices.
	passages []passage
	// shift is each arc's price less half its weight, and use how often its tail's passages use it.
	shift, use []float32
	// reward is what each vertex offers for a passage that serves it.
	reward []float32
	// scale is the size of a step in prices, against that in passages.
	scale float32
}

type passage struct {
	cost, count float32
}

func newProgram(t *topology) *program {
	p := &program{
		topology: t, shift: make([]float32, len(t.To)), use: make([]float32, len(t.To)), reward: make([]float32, t.Order()),
		scale: float32(stepScale * (t.Pitch() + t.turnCost)),
	}
	half := t.halfPrices()
	for v := range int32(t.Order()) {
		if demand := t.demand(v); demand > 0 {
			p.reward[v] = float32(t.prize(half, v) / demand)
		}
		for a := t.First[v]; a < t.First[v+1]; a++ {
			for b := a; b < t.First[v+1]; b++ {
				p.passages = append(p.passages, passage{cost: float32(half[a] + half[b] + t.turnBetween(a, b))})
			}
		}
	}
	return p
}

func (p *program) step() {
	rate, next := 1/(3*p.scale), 0 // a passage is in three constraints
	for v := range int32(p.Order()) {
		first, end := p.First[v], p.First[v+1]
		shift, use, gate := p.shift[first:end], p.use[first:end], p.gate[v]
		clear(use)
		var served float32
		for a := range shift {
			row := p.passages[next : next+len(shift)-a]
			next += len(row)
			for i := range row {
				b, old := a+i, row[i].count
				serves := !gate || p.inward[int(first)+a] != p.inward[int(first)+b]
				loss := row[i].cost + shift[a] + shift[b]
				if serves {
					loss -= p.reward[v]
				}
				count := old - float32(rate*loss)
				if count <= 0 {
					if count = 0; old == 0 {
						continue
					}
				}
				row[i].count = count
				ahead := count + count - old
				use[a] += ahead
				use[b] += ahead
				if serves {
					served += ahead
				}
			}
		}
		if degree := len(shift); degree > 0 {
			p.reward[v] = max(0, p.reward[v]+p.scale*(float32(p.demand(v))-served)/float32(degree*(degree+1)/2))
		}
		// Edges to earlier vertices now have both their uses.
		for arc := first; arc < end; arc++ {
			if other := p.To[arc]; other < v {
				twin, entries := p.Twin[arc], end-first+p.First[other+1]-p.First[other]+2
				p.shift[arc] += p.scale * (p.use[arc] - p.use[twin]) / float32(entries)
				p.shift[twin] = -p.shift[arc]
			}
		}
	}
}

// makeValid lifts every passage to zero or more. It first passes small debts on to neighbours, which mostly have
// room for them, and then moves all prices as far towards the halves as any debt still needs.
func (t *topology) makeValid(list prices) {
	const rounds = 8
	eachDebt := func(settle func(a, b int32, debt float64)) (found bool) {
		for v := range t.Order() {
			for a := t.First[v]; a < t.First[v+1]; a++ {
				for b := a; b < t.First[v+1]; b++ {
					if cost := list[a] + list[b]; cost < 0 && cost+t.turnBetween(a, b) < 0 {
						settle(a, b, -cost-t.turnBetween(a, b))
						found = true
					}
				}
			}
		}
		return found
	}
	passOn := func(a, b int32, debt float64) {
		for _, arc := range [2]int32{a, b} {
			list[arc] += debt / 2
			list[t.Twin[arc]] = t.Weight[arc] - list[arc]
		}
	}
	for round := 0; round < rounds && eachDebt(passOn); round++ {
	}
	retreat := 0.0
	eachDebt(func(a, b int32, debt float64) {
		retreat = max(retreat, debt/(debt+(t.Weight[a]+t.Weight[b])/2+t.turnBetween(a, b)))
	})
	for arc, price := range list {
		list[arc] = price + retreat*(t.Weight[arc]/2-price)
	}
}
