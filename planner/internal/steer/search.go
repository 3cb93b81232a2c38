package steer

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

const (
	// Exhaustive is the budget of a search that finds a way if the lattice has one.
	Exhaustive = math.MaxInt
	// greed is how many times over the way still to go is counted. Shortening wins back most of what that loses.
	greed = 1.6
	// portsTried is how many places on each line a search may use.
	portsTried = 3
	// A curve straight to the goal is tried at every shotEvery-th pose near it, and after one fits the search goes on for patience more.
	shotEvery, patience = 6, 60
)

// search is A* on the lattice. Its memory is kept from one run to the next.
type search struct {
	guide *guide
	// pageOf holds, for each node that has been met, its index in pages plus 1.
	pageOf []int32
	pages  []page
	steps  []step
	queue  shortest.Queue
}

type page struct {
	node int32
	// passed marks the headings that have been expanded here, or for a hasty search in the square that the node stands for.
	passed uint32
	// goal marks those of the goal's ports.
	goal uint32
	// cost is the least so far for each heading, or 0.
	cost [headings]float32
}

// step is a way to a state: by a move from the step before, or else from the port numbered -1 - before.
type step struct {
	state  state
	before int32
	cost   float32
	move   *move
}

func (s *search) page(node int32) *page {
	if s.pageOf[node] == 0 {
		s.pages = append(s.pages, page{node: node})
		s.pageOf[node] = int32(len(s.pages))
	}
	return &s.pages[s.pageOf[node]-1]
}

// arrival is a way to the goal: a step, and then some pieces to a place.
type arrival struct {
	step int32
	port
}

// Search finds a link round whatever is in the way, if there is one that scores less than below.
// It gives up after expanding so many poses.
func (r *Roadmap) Search(region *Region, from, to *End, below float64, budget int) (Link, bool) {
	r.take(from, to)
	exits := r.ports(from, leaving, region.returning, portsTried)
	if len(exits) == 0 {
		return Link{}, false
	}
	entries := r.ports(to, joining, region.reached, portsTried)
	// A way that fits on the lattice can still graze a wall once it is drawn. Other ports lead to another way.
	for len(exits) > 0 && len(entries) > 0 {
		end, found := r.explore(exits, entries, to, below, budget)
		if !found {
			break
		}
		chain, first := [][]motion.Piece{end.pieces}, end.step
		for ; first >= 0; first = r.search.steps[first].before {
			if m := r.search.steps[first].move; m != nil {
				chain = append(chain, m.pieces)
			}
		}
		exit := exits[-1-first]
		chain = append(chain, exit.pieces)
		slices.Reverse(chain)
		for _, pieces := range [2][]motion.Piece{r.shortened(from.Pose(exit.place), chain), slices.Concat(chain...)} {
			if link, drives := r.Along(from, to, exit.place, end.place, pieces); drives {
				link = r.straightened(from, to, link)
				return link, link.Score < below
			}
		}
		if budget != Exhaustive {
			break
		}
		if len(exits) > len(entries) {
			exits = slices.Delete(exits, int(-1-first), int(-first))
		} else {
			entries = entries[1:]
		}
	}
	return Link{}, false
}

func (r *Roadmap) prepare(exits, entries []port, goal *End) {
	s := &r.search
	if s.guide == nil {
		s.guide, s.pageOf = r.newGuide(), make([]int32, len(r.fits))
	}
	for i := range s.pages {
		s.pageOf[s.pages[i].node] = 0
	}
	s.pages, s.steps = s.pages[:0], s.steps[:0]
	s.queue.Clear()
	s.guide.reset(r.pose(exits[0].state).At, goal.Yaw)
	for _, p := range entries {
		s.page(p.state.node()).goal |= 1 << p.state.heading()
		s.guide.offer(s.guide.index(r.pixel(p.state.node())), -1, float32(p.cost))
	}
}

// offer queues a step, unless it cannot end below some cost.
func (r *Roadmap) offer(next step, below float64) {
	s := &r.search
	distance, yaw := s.guide.at(r.pixel(next.state.node()))
	// The guide's ways, along eight directions, are up to so much too long.
	const octile = 1.09
	if float64(next.cost)+distance/octile >= below {
		return
	}
	off, turning := math.Abs(motion.Shorter(yaws[next.state.heading()]-yaw)), r.Pivot
	if r.Radius > 0 {
		turning = r.Radius/2 + r.Arc
	}
	if r.Space.Reverse {
		off = min(off, math.Pi-off+r.Shift/turning)
	}
	s.page(next.state.node()).cost[next.state.heading()] = next.cost
	s.queue.Push(float64(next.cost)+greed*distance+turning*max(off-0.4, 0), int32(len(s.steps)))
	s.steps = append(s.steps, next)
}

func (r *Roadmap) explore(exits, entries []port, goal *End, below float64, budget int) (best arrival, found bool) {
	r.prepare(exits, entries, goal)
	s, hasty := &r.search, budget != Exhaustive
	for i, p := range exits {
		r.offer(step{state: p.state, before: int32(-1 - i), cost: float32(p.cost) + 1e-3}, below)
	}
	arrive := func(index int32, p port) {
		if p.cost += float64(s.steps[index].cost); p.cost < below {
			if best, below = (arrival{index, p}), p.cost; !found {
				found, budget = true, min(budget, patience)
			}
		}
	}
	near, shots := 8*r.Stride(), 0
	for budget > 0 {
		_, index, ok := s.queue.Pop()
		if !ok {
			break
		}
		at := s.steps[index]
		node, bit := at.state.node(), uint32(1)<<at.state.heading()
		pixel, own := r.pixel(node), s.page(node)
		if own.cost[at.state.heading()] < at.cost {
			continue
		}
		if own.goal&bit != 0 {
			for _, p := range entries {
				if p.state == at.state {
					arrive(index, p)
				}
			}
		}
		// In the open, poses that are much alike lead to much the same.
		if hasty && r.Space.Slack(pixel.Centre()) > 0 {
			own = s.page(node - node%int32(r.cols)%2 - node/int32(r.cols)%2*int32(r.cols))
			if own.passed&bit != 0 && at.move != nil && at.move.heading != s.steps[at.before].state.heading() {
				continue
			}
		} else if own.passed&bit != 0 && hasty {
			continue
		}
		own.passed |= bit
		budget--
		if distance, _ := s.guide.at(pixel); distance < near {
			if shots++; shots%shotEvery == 1 {
				place := entries[shots/shotEvery%len(entries)].place
				toll := goal.toll(place, joining)
				if cost, fits := r.cheapest(r.pose(at.state), goal.Pose(place), min(below-float64(at.cost)-toll, 2*near)); fits {
					arrive(index, port{place: place, pieces: slices.Clone(r.tidy), cost: cost + toll})
				}
			}
		}
		r.expand(index, below)
	}
	return best, found
}

func (r *Roadmap) expand(index int32, below float64) {
	s := &r.search
	at := s.steps[index]
	pixel, gear := r.pixel(at.state.node()), int8(1)
	if at.move != nil {
		gear = at.move.gear
	}
	moves, slowness := r.onward[at.state.heading()], r.Space.Floor.Slowness(pixel)
	for i := range moves {
		m := &moves[i]
		next := step{state: m.from(at.state), before: index, cost: at.cost + float32(m.cost*slowness), move: m}
		if !r.fits.has(next.state) {
			continue
		}
		if m.gear == 0 && gear != 0 {
			next.cost += float32(r.Stop + r.Braking/2)
		} else if m.gear != gear && min(m.gear, gear) < 0 {
			next.cost += float32(r.Shift)
		}
		// Where the body could not be a step off its heading, it is likely to be askew in a door.
		if own := r.fits[next.state.node()]; m.gear != 0 && (own>>((m.heading+1)%headings)&(own>>((m.heading+headings-1)%headings)))&1 == 0 {
			next.cost += float32(m.cost / 2)
		}
		if len(r.parked) > 0 && m.gear != 0 {
			next.cost += float32(r.crowding(pixel.Centre(), r.pixel(next.state.node()).Centre()))
		}
		if p := s.pageOf[next.state.node()]; p > 0 {
			if known := &s.pages[p-1]; known.cost[m.heading] > 0 && (known.cost[m.heading] <= next.cost+0.01 || known.passed>>m.heading&1 != 0) {
				continue
			}
		}
		if m.stencil.FitsAt(pixel.Add(m.anchor)) {
			r.offer(next, below)
		}
	}
}

// shortened replaces runs of a chain of moves by single curves, where those fit and are cheaper.
func (r *Roadmap) shortened(from motion.Pose, chain [][]motion.Piece) []motion.Piece {
	for range 2 {
		// extras holds the surcharge up to each pose.
		poses, extras := []motion.Pose{from}, []float64{0}
		for i, pieces := range chain {
			poses = append(poses, poses[i].After(pieces...))
			extra, _ := r.surcharge(orb.LineString{poses[i].At, poses[i+1].At})
			extras = append(extras, extras[i]+extra)
		}
		var short [][]motion.Piece
		for i := 0; i < len(chain); {
			to, pieces := i+1, chain[i]
			// A curve to a later pose may fit although one to an earlier does not.
			for reach, misses := 2, 0; misses < 3 && to < len(chain); reach += 1 + reach/2 {
				k := min(i+reach, len(chain))
				if _, fits := r.cheapest(poses[i], poses[k], r.Of(motion.Tidied(slices.Concat(chain[i:k]...))...)+extras[k]-extras[i]+1e-6); fits {
					to, pieces, misses = k, slices.Clone(r.tidy), 0
				} else if misses++; k == len(chain) {
					break
				}
			}
			short, i = append(short, pieces), to
		}
		// Cut in the middle of each piece, the second round can ease the joints that the first has left.
		chain = nil
		for _, p := range motion.Tidied(slices.Concat(short...)) {
			half := []motion.Piece{{Length: p.Length / 2, Turn: p.Turn / 2}}
			chain = append(chain, half, half)
		}
	}
	var pieces []motion.Piece
	for i := 0; i < len(chain); i += 2 {
		pieces = append(pieces, motion.Piece{Length: 2 * chain[i][0].Length, Turn: 2 * chain[i][0].Turn})
	}
	return pieces
}
