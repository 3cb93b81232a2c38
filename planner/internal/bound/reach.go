package bound

import (
	"math"
	"slices"
	"sync"

	"github.com/fleetcover/fleetcover/internal/geom/certificate"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// reach holds the distances between a floor and its robots.
type reach struct {
	*topology
	starts []int32
	// search is made on first use, which a plain grid may never come to.
	search func() *shortest.Search
	// fromStart and toEnd are each vertex's distances from the nearest start and the nearest end.
	fromStart, toEnd []float64
	// depth is each part's largest distance from a start.
	depth []float64
	// direct is, for each robot, at most the distance from its start to its end.
	direct []float64
}

// directBudget is how many searches of the whole graph may go into the distances from starts to ends.
const directBudget = 3

func measureReach(t *topology, robots []cellgraph.Robot) *reach {
	r := &reach{topology: t, depth: make([]float64, t.parts)}
	r.search = sync.OnceValue(func() *shortest.Search { return shortest.New(t.First, t.To, t.Weight) })
	var ends []int32
	for _, robot := range robots {
		r.starts = append(r.starts, robot.Start)
		if robot.End != cellgraph.Anywhere {
			ends = append(ends, robot.End)
		}
	}
	r.fromStart = r.distancesFrom(r.starts)
	if r.toEnd = r.fromStart; !slices.Equal(ends, r.starts) {
		r.toEnd = r.distancesFrom(ends)
	}
	for v, part := range t.part {
		if part >= 0 && r.fromStart[v] > r.depth[part] {
			r.depth[part] = r.fromStart[v]
		}
	}
	budget := directBudget * t.Order()
	for _, robot := range robots {
		direct := 0.0
		if robot.End != cellgraph.Anywhere {
			direct = max(r.fromStart[robot.End], r.toEnd[robot.Start], r.distance(robot.Start, robot.End, &budget))
		}
		r.direct = append(r.direct, direct)
	}
	return r
}

func (r *reach) distancesFrom(seeds []int32) []float64 {
	if r.step > 0 {
		return shortest.EvenDistances(r.First, r.To, r.step, seeds)
	}
	search := r.search()
	search.From(seeds, math.Inf(1))
	return slices.Clone(search.Distance)
}

// distance is that between two connected vertices, or less if the budget of vertices runs out.
func (r *reach) distance(from, to int32, budget *int) float64 {
	if from == to {
		return 0
	}
	search := r.search()
	search.Reset()
	search.Seed(from, 0)
	v := search.Next()
	for ; v != to && *budget > 0; v = search.Next() {
		search.Expand(v, math.Inf(1))
		*budget--
	}
	return search.Distance[v]
}

// levels is how many distances from the starts are tried as the edge of the far floor.
const levels = 48

// level sums up the vertices of one band of distances from the starts.
type level struct {
	work float64
	// arrive, leave and stop are the least that a robot pays before its first prize here, after its last one,
	// and after its last one if it may stop anywhere.
	arrive, leave, stop float64
}

// levelClaims gives, for each part, claims on the prizes beyond ever greater distances from the starts.
func (r *reach) levelClaims(list prices) [][]certificate.Claim {
	empty := level{0, math.Inf(1), math.Inf(1), math.Inf(1)}
	bands := slices.Repeat([]level{empty}, r.parts*levels)
	for v := range int32(r.Order()) {
		if !r.counted[v] && !r.gate[v] {
			continue
		}
		prize, part := r.prize(list, v), r.part[v]
		if prize <= 0 {
			continue
		}
		band := &bands[int(part)*levels+int(r.fromStart[v]/r.depth[part]*(levels-1))]
		band.work += prize
		if list.ofArc == nil {
			// With equal edges, some neighbour is a whole step nearer.
			ours := r.cheapestArc(list, v)
			lower(&band.arrive, r.fromStart[v]-ours)
			lower(&band.leave, r.toEnd[v]-ours)
			lower(&band.stop, ours-prize)
			continue
		}
		for arc := r.First[v]; arc < r.First[v+1]; arc++ {
			next, ours := r.To[arc], list.ofArc[arc]
			lower(&band.arrive, r.fromStart[next]+r.Weight[arc]-ours)
			lower(&band.leave, r.toEnd[next]+r.Weight[arc]-ours)
			lower(&band.stop, ours-prize)
		}
	}
	claims := make([][]certificate.Claim, r.parts)
	for part := range claims {
		beyond := empty
		for _, band := range slices.Backward(bands[part*levels : (part+1)*levels]) {
			if band.work > 0 {
				beyond = level{beyond.work + band.work, min(beyond.arrive, band.arrive), min(beyond.leave, band.leave), min(beyond.stop, band.stop)}
				claims[part] = append(claims[part], certificate.Claim{
					Work: beyond.work, ClosedOverhead: beyond.arrive + beyond.leave, OpenOverhead: beyond.arrive + beyond.stop,
				})
			}
		}
		slices.Reverse(claims[part])
	}
	return claims
}

// lower is min without its care for NaN, which is slow.
func lower(least *float64, value float64) {
	if value < *least {
		*least = value
	}
}

// farthestClaims says, for each part, that some robot goes to the vertex farthest out.
func (r *reach) farthestClaims() []certificate.Claim {
	claims, farthest := make([]certificate.Claim, r.parts), make([]float64, r.parts)
	for v, counted := range r.counted {
		if !counted {
			continue
		}
		out, back := r.fromStart[v], r.toEnd[v]
		trip := out
		if !math.IsInf(back, 1) {
			trip += back
		}
		if part := r.part[v]; trip > farthest[part] {
			// The trip cannot be shared, so it is all overhead but for a token of work.
			token := out * certificate.Rounding
			farthest[part], claims[part] = trip, certificate.Claim{Work: token, ClosedOverhead: out + back - token, OpenOverhead: out - token}
		}
	}
	return claims
}

// forestClaims says, for each part, that the walks hold a forest which joins every counted vertex to a start.
func (r *reach) forestClaims() []certificate.Claim {
	claims := make([]certificate.Claim, r.parts)
	if r.pricesSeeAll() {
		return claims
	}
	terminals := r.terminals()
	for part := range claims {
		claims[part].ClosedOverhead = math.Inf(1)
	}
	for _, v := range terminals {
		lower(&claims[r.part[v]].ClosedOverhead, r.toEnd[v])
	}
	for _, link := range shortest.NewSpanner(r.search()).Span(terminals, r.starts, math.Inf(1)) {
		claims[r.part[link.Tail]].Work += link.Length
	}
	for part, c := range claims {
		if c.Work == 0 {
			claims[part] = certificate.Claim{}
		}
	}
	return claims
}

// forestWithoutStarts is the least weight of count trees on the required vertices.
func (t *topology) forestWithoutStarts(count int) (weight float64) {
	if t.pricesSeeAll() {
		return 0
	}
	terminals := t.terminals()
	links := shortest.NewSpanner(shortest.New(t.First, t.To, t.Weight)).Span(terminals, nil, math.Inf(1))
	for _, link := range links[:min(len(links), max(0, len(terminals)-count))] {
		weight += link.Length
	}
	return weight
}

// pricesSeeAll says that a spanning forest would add nothing: it has one edge a vertex, as the half prices do.
func (t *topology) pricesSeeAll() bool { return t.step > 0 && !slices.Contains(t.Required, false) }

func (t *topology) terminals() []int32 {
	terminals := make([]int32, 0, t.Order())
	for v, counted := range t.counted {
		if counted {
			terminals = append(terminals, int32(v))
		}
	}
	return terminals
}
