package swath

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/planner/internal/steer"
)

// stop is a way that can be put in order. Stroke i has the stops 2i and 2i+1, and after those each robot has its start and its end.
type stop struct {
	// in is nil for the end of an open path, and out for any end. Both are for a direction that cannot be driven.
	in, out *steer.End
	way     *way
	// own is the cost of driving it, with that of the work which it leaves out.
	own   float64
	phase int
	// The work begins and ends at two points, which are nearest to two vertices.
	first, last             orb.Point
	firstVertex, lastVertex int32
}

// costs knows what it takes to get from one stop to another: by a guess, until the link has been made.
type costs struct {
	*crew
	stops     []stop
	strokes   int
	distances *distances
	scores    map[uint64]float32
	links     map[uint64]*steer.Link
	// never is the cost of what cannot be done. It is finite, so that less of it is better.
	never float64
}

func pairOf(a, b int32) uint64 { return uint64(a)<<32 | uint64(b) }

func (c *crew) newCosts(strokes []*stroke) *costs {
	f := c.Space.Floor
	k := &costs{crew: c, strokes: len(strokes), scores: map[uint64]float32{}, links: map[uint64]*steer.Link{}, never: 4 * float64(f.Width+f.Height)}
	for _, s := range strokes {
		for _, w := range s.ways {
			own := stop{way: w, own: k.never, phase: s.phase}
			if w != nil {
				// With the entry before this place and the exit after it, any two links fit together.
				pivot := min(max((w.from+w.to-c.Stub)/2, w.sureEntry), w.sureExit-c.Stub)
				own.in, own.out = w.end(w.low, w.from, pivot, w.sureEntry), w.end(pivot+c.Stub, w.to, w.high, w.sureExit)
				length := own.out.Best - own.in.Best
				own.own = length*f.Slowness(pixelOn(w, pivot)) + steer.TrimPrice*max(s.length-length, 0)
			}
			k.stops = append(k.stops, own)
		}
	}
	for _, t := range c.tours {
		end := stop{phase: math.MaxInt}
		if home := t.robot.home; c.Last && home != nil {
			end.way, end.in = home, c.arrival(home)
		}
		k.stops = append(k.stops, stop{way: t.visits[0].way, out: c.leave(&t.visits[0])}, end)
	}
	var vertices []int32
	for i := range k.stops {
		s := &k.stops[i]
		if s.in != nil {
			s.first = s.in.At(s.in.Best)
			s.firstVertex = max(c.Lanes.Nearest(s.first), 0)
			vertices = append(vertices, s.firstVertex)
		}
		if s.out != nil {
			s.last = s.out.At(s.out.Best)
			s.lastVertex = max(c.Lanes.Nearest(s.last), 0)
			vertices = append(vertices, s.lastVertex)
		}
	}
	k.distances = newDistances(c.Lanes.Graph, 1/f.Resolution, vertices)
	return k
}

// start is the stop at which a tour begins. It ends at the next.
func (k *costs) start(tour int) int32 { return int32(2 * (k.strokes + tour)) }

// idles says that two stops are the start and the end of a robot that need not move between them.
func (k *costs) idles(a, b int32) bool {
	return a >= k.start(0) && b == a+1 && k.tours[(a-k.start(0))/2].robot.atHome()
}

// least is a quick lower bound on between.
func (k *costs) least(a, b int32) float64 {
	if from, to := &k.stops[a], &k.stops[b]; from.out != nil && to.in != nil {
		return planar.Distance(from.last, to.first)
	}
	return 0
}

func (k *costs) between(a, b int32) float64 {
	score, known := k.scores[pairOf(a, b)]
	if !known {
		score = float32(k.guess(a, b))
		k.scores[pairOf(a, b)] = score
	}
	return float64(score)
}

func (k *costs) guess(a, b int32) float64 {
	from, to := &k.stops[a], &k.stops[b]
	if from.out == nil || to.in == nil || k.idles(a, b) {
		return 0
	}
	score := k.Guess(from.out, to.in)
	if !k.InSight(from.last, to.first) {
		straight := planar.Distance(from.last, to.first)
		score = max(score, taut*k.distances.between(from.lastVertex, to.firstVertex)+min(score-straight, k.turnCost())) + k.turnCost()
	}
	return score + k.penalty(from, to)
}

// penalty is for strokes out of their phases' order, and for a first or last that passes where another robot is parked.
func (k *costs) penalty(from, to *stop) (cost float64) {
	if from.phase > to.phase {
		cost = k.never
	}
	if k.Parking != nil && from.out.Dock && to.out != nil {
		cost += k.Crowding(from.out, to.first, to.last)
	}
	if k.Parking != nil && to.in.Dock && from.in != nil {
		cost += k.Crowding(to.in, from.first, from.last)
	}
	return cost
}

// link makes the link between two stops once, and from then on knows its true score. It is nil if none was found.
func (k *costs) link(a, b int32) *steer.Link {
	link, tried := k.links[pairOf(a, b)]
	if tried {
		return link
	}
	score := k.never
	if found, joins := k.connect(k.region, k.stops[a].out, k.stops[b].in, math.Inf(1), longSearch); joins {
		link, score = &found, found.Score
	}
	score += k.penalty(&k.stops[a], &k.stops[b])
	k.links[pairOf(a, b)], k.scores[pairOf(a, b)] = link, float32(score)
	return link
}

// neighbours lists, for each stroke and then each tour, the strokes with an end near one of its own.
func (k *costs) neighbours() [][]int32 {
	// A turn may skip as many lanes as it is wide, and the next may have to skip more.
	most := 8 + int(4*k.Radius/k.Pitch)
	ends, at := make([][]int32, len(k.stops)/2), map[int32][]int32{}
	for i := range ends {
		for _, s := range k.stops[2*i : 2*i+2] {
			if s.in != nil && len(ends[i]) < 2 {
				ends[i] = append(ends[i], s.firstVertex)
			}
			if s.out != nil && len(ends[i]) < 2 {
				ends[i] = append(ends[i], s.lastVertex)
			}
		}
		for _, v := range ends[i] {
			if i < k.strokes {
				at[v] = append(at[v], int32(i))
			}
		}
	}
	lists := make([][]int32, len(ends))
	for i := range ends {
		for _, v := range ends[i] {
			limit := len(lists[i]) + most
			for _, near := range k.distances.row(v).byDistance {
				for _, other := range at[near.vertex] {
					if other != int32(i) && len(lists[i]) < limit && !slices.Contains(lists[i][limit-most:], other) {
						lists[i] = append(lists[i], other)
					}
				}
			}
		}
	}
	return lists
}
