package bound

import "context"

const (
	// The search makes searchSteps steps, but visits at most searchVisits vertices in all.
	// Fewer than leastSteps would gain next to nothing.
	searchSteps  = 100
	searchVisits = 30_000_000
	leastSteps   = 30
	// stepScale sizes a step in prices against the cost of a typical move and turn.
	stepScale = 0.55
	// stride lengthens every step, which nearly halves their number. The method converges for any below 2.
	stride = 1.85
)

// searchPrices looks for the prices with the largest sum of prizes. They are the dual of a linear program:
// choose how often each passage is made, meeting every demand, so that both ends of an edge use it equally.
// The search is Pock and Chambolle's preconditioned primal-dual method, and may stop at any step.
func (t *topology) searchPrices(ctx context.Context) prices {
	list, steps := t.halfWeights(), min(searchSteps, searchVisits/max(1, t.Order()))
	if steps < leastSteps || ctx.Err() != nil {
		return prices{ofArc: list}
	}
	unit := 3 * stepScale * (t.Pitch() + t.turnCost) // a passage is in three constraints
	p := newProgram(t, list, unit)
	// The steps circle round the optimum, so the mean of the last quarter is nearer to it than any one.
	sum, summed := make([]float32, len(p.edges)), 0.0
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		p.step()
		if step >= steps-steps/4 {
			for i, e := range p.edges {
				sum[i] += p.arcs[e.arc].shift
			}
			summed++
		}
	}
	if summed > 0 {
		for i, e := range p.edges {
			shift := float64(sum[i]) * unit / summed
			list[e.arc] += shift
			list[e.twin] -= shift
		}
		t.makeValid(list)
	}
	return prices{ofArc: list}
}

// program is the state of the search. Its unit of cost is the one that makes a step in passages 1.
type program struct {
	*topology
	// passages lists each vertex's pairs of arcs, in the order of vertices.
	passages []passage
	arcs     []arcState
	vertices []vertexState
	edges    []edge
}

type passage struct {
	cost, count float32
}

// arcState holds an arc's price less half its weight, and how often its tail's passages use it.
type arcState struct {
	shift, use float32
}

// vertexState holds what a vertex offers for a passage that serves it, and the size of a step in that.
type vertexState struct {
	reward, demand, rate float32
}

type edge struct {
	arc, twin int32
	rate      float32
}

func newProgram(t *topology, half []float64, unit float64) *program {
	p := &program{
		topology: t, arcs: make([]arcState, len(t.To)), vertices: make([]vertexState, t.Order()),
		passages: make([]passage, 0, 3*len(t.To)), edges: make([]edge, 0, len(t.To)/2),
	}
	for v := range int32(t.Order()) {
		first, end := t.First[v], t.First[v+1]
		if demand := t.demand(v); demand > 0 && first < end {
			reward := t.prize(prices{ofArc: half}, v) / demand / unit
			p.vertices[v] = vertexState{float32(reward), float32(demand), 2 / float32(3*(end-first)*(end-first+1))}
		}
		for a := first; a < end; a++ {
			for b := a; b < end; b++ {
				p.passages = append(p.passages, passage{cost: float32((half[a] + half[b] + t.turnBetween(a, b)) / unit)})
			}
			if other := t.To[a]; other < v {
				entries := end - first + t.First[other+1] - t.First[other] + 2
				p.edges = append(p.edges, edge{a, t.Twin[a], stride / float32(3*entries)})
			}
		}
	}
	return p
}

// advance makes a passage less often the more it loses at some price, and gives its count one step further on.
func (p *passage) advance(price float32) (ahead float32) {
	fall := min(p.count, p.cost+price)
	ahead = p.count - fall - fall
	p.count -= float32(stride * fall)
	return ahead
}

func (p *program) step() {
	passages := p.passages
	for v := range p.vertices {
		state, arcs := &p.vertices[v], p.arcs[p.First[v]:p.First[v+1]]
		var served float32
		if len(arcs) == 4 && !p.gate[v] {
			served = advanceCrossing((*[10]passage)(passages), (*[4]arcState)(arcs), state.reward)
		} else {
			served = p.advanceVertex(int32(v), passages, arcs)
		}
		passages = passages[len(arcs)*(len(arcs)+1)/2:]
		state.reward -= float32(stride * min(state.reward, state.rate*(served-state.demand)))
	}
	for _, e := range p.edges {
		out, back := &p.arcs[e.arc], &p.arcs[e.twin]
		out.shift += float32(e.rate * (out.use - back.use))
		back.shift = -out.shift
	}
}

// advanceVertex advances a vertex's passages, sets its arcs' uses, and gives how often it is served.
func (p *program) advanceVertex(v int32, passages []passage, arcs []arcState) (served float32) {
	for a := range arcs {
		arcs[a].use = 0
	}
	first, reward, next := p.First[v], p.vertices[v].reward, 0
	for a := range arcs {
		for b := a; b < len(arcs); b++ {
			var ahead float32
			if price := arcs[a].shift + arcs[b].shift; p.serves(v, first+int32(a), first+int32(b)) {
				ahead = passages[next].advance(price - reward)
				served += ahead
			} else {
				ahead = passages[next].advance(price)
			}
			arcs[a].use += ahead
			arcs[b].use += ahead
			next++
		}
	}
	return served
}

// advanceCrossing is advanceVertex written out for the commonest vertex.
func advanceCrossing(p *[10]passage, arcs *[4]arcState, reward float32) (served float32) {
	half := float32(reward * 0.5)
	a, b, c, d := arcs[0].shift-half, arcs[1].shift-half, arcs[2].shift-half, arcs[3].shift-half
	aa, ab, ac, ad := p[0].advance(a+a), p[1].advance(a+b), p[2].advance(a+c), p[3].advance(a+d)
	useA := aa + aa + ab + (ac + ad)
	bb, bc, bd := p[4].advance(b+b), p[5].advance(b+c), p[6].advance(b+d)
	useB := bb + bb + ab + (bc + bd)
	cc, cd, dd := p[7].advance(c+c), p[8].advance(c+d), p[9].advance(d+d)
	useC, useD := cc+cc+ac+(bc+cd), dd+dd+ad+(bd+cd)
	arcs[0].use, arcs[1].use, arcs[2].use, arcs[3].use = useA, useB, useC, useD
	return (useA + useB + (useC + useD)) * 0.5
}

// makeValid lifts every passage to zero or more. It first passes small debts on to neighbours, which mostly have
// room for them, and then moves all prices as far towards the halves as any debt still needs.
func (t *topology) makeValid(list []float64) {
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
