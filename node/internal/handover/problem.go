package handover

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/roadmap"
)

// noWay stands for the length of a way that does not exist. It is finite, so that fewer of those are better than more.
const noWay = 1e7

// problem holds what it costs each robot to drive the pieces in any order.
type problem struct {
	*Work
	robots []robot
	// fields holds the distances from each end, links the ways from it to every other, and near the nearest of those.
	fields []*roadmap.Field
	links  [][]link
	near   [][]end
}

// link is about the length of a way, and its quarter turns.
type link struct{ length, turns float32 }

type robot struct {
	Robot
	starts []start
	// nearest is the start that is nearest to each end, and gaps holds how far that is.
	nearest []start
	gaps    []float64
	// end is the place of End, home its field, and idle the length of the way there for a robot without work.
	end  roadmap.Place
	home *roadmap.Field
	idle float64
	// pace is the seconds for a pixel, turn those for a quarter turn, and work those for each piece.
	pace, turn float64
	work       []float64
}

type start struct {
	roadmap.Place
	index int
}

// newProblem gives nil if a robot that is not on a loop has its start or end off the roadmap.
func newProblem(w *Work, robots []Robot) *problem {
	ends := 2 * len(w.pieces)
	p := &problem{Work: w, robots: make([]robot, len(robots)), fields: make([]*roadmap.Field, ends), links: make([][]link, ends), near: make([][]end, ends)}
	p.measure()
	placed := make([]bool, len(robots))
	parallel.Each(len(robots), func(i int) { p.robots[i], placed[i] = p.newRobot(robots[i]) })
	if slices.Contains(placed, false) {
		return nil
	}
	return p
}

func (p *problem) place(e end) roadmap.Place { return p.pieces[e.piece()].ends[e&1] }

// measure fills in the ways between the ends.
func (p *problem) measure() {
	follows := func(e end) bool { return e > 0 && p.place(e) == p.place(e-1) }
	parallel.Each(len(p.fields), func(e int) {
		if !follows(end(e)) {
			p.fields[e] = p.roadmap.From(p.place(end(e)))
		}
	})
	inward := make([]orb.Point, len(p.fields))
	for e := range end(len(p.fields)) {
		if follows(e) {
			p.fields[e] = p.fields[e-1]
		}
		line := p.pieces[e.piece()].from(e)
		inward[e] = direction(line[0], line[min(1, len(line)-1)])
	}
	parallel.Each(len(p.fields), func(from int) {
		const neighbours = 10
		links, near := make([]link, len(p.fields)), make([]end, 0, neighbours+1)
		for to := range end(len(links)) {
			// One less the cosine is right for no turn, a quarter turn and a half turn.
			turns := 1 + dot(inward[from], inward[to])
			if a, b := p.place(end(from)).Point, p.place(to).Point; a != b {
				along := direction(a, b)
				turns = 2 + dot(inward[from], along) - dot(along, inward[to])
			}
			if links[to] = (link{float32(p.distance(end(from), p.place(to))), float32(turns)}); to.piece() != end(from).piece() {
				at := len(near)
				for at > 0 && links[near[at-1]].length > links[to].length {
					at--
				}
				near = slices.Insert(near, at, to)[:min(len(near)+1, neighbours)]
			}
		}
		p.links[from], p.near[from] = links, near
	})
}

func direction(from, to orb.Point) orb.Point {
	length := max(planar.Distance(from, to), 1e-9)
	return orb.Point{(to[0] - from[0]) / length, (to[1] - from[1]) / length}
}

func dot(a, b orb.Point) float64 { return a[0]*b[0] + a[1]*b[1] }

func (p *problem) distance(e end, to roadmap.Place) float64 {
	return min(p.fields[e].Distance(to), noWay)
}

func (p *problem) newRobot(given Robot) (r robot, placed bool) {
	f := p.floor
	// Corners will be rounded where there is room, which halves their cost on the whole.
	r = robot{Robot: given, pace: f.Resolution / given.Speed, turn: given.CornerSeconds(math.Pi/2, 0) / 2}
	if !r.Timed() {
		r.turn = f.TurnCost * r.pace
	}
	drive := f.Drive(r.Limits)
	drive.Enter, drive.Leave = r.Speed, r.Speed
	for _, piece := range p.pieces {
		if r.Timed() {
			r.work = append(r.work, drive.Along(piece.line))
		} else {
			r.work = append(r.work, f.Cost(piece.line)*r.pace)
		}
	}
	for i, point := range r.Starts {
		if place, found := p.roadmap.Place(point); found {
			r.starts = append(r.starts, start{place, i})
		}
	}
	if len(r.starts) == 0 {
		return r, r.Loop
	}
	r.nearest, r.gaps = make([]start, len(p.fields)), make([]float64, len(p.fields))
	for e := range end(len(p.fields)) {
		if e > 0 && p.fields[e] == p.fields[e-1] {
			r.nearest[e], r.gaps[e] = r.nearest[e-1], r.gaps[e-1]
			continue
		}
		r.gaps[e] = math.Inf(1)
		for _, s := range r.starts {
			// No way is shorter than the straight line.
			if planar.DistanceSquared(s.Point, p.place(e).Point) < r.gaps[e]*r.gaps[e] {
				if distance := p.distance(e, s.Place); distance < r.gaps[e] {
					r.gaps[e], r.nearest[e] = distance, s
				}
			}
		}
	}
	if r.Loop || r.End == nil {
		return r, true
	}
	if r.end, placed = p.roadmap.Place(*r.End); placed {
		r.home = p.roadmap.From(r.end)
		r.idle = min(r.home.Distance(r.starts[0].Place), noWay)
	}
	return r, placed
}

// onward is the length of the way from a trip's last end to where the robot must be, if it set out from some start.
func (p *problem) onward(r *robot, from start, last end) float64 {
	switch {
	case r.Loop:
		return p.distance(last, from.Place)
	case r.home != nil:
		return p.distance(last, r.end)
	}
	return 0
}

func (p *problem) bestStart(r *robot, first, last end) start {
	transit := func(s start) float64 { return p.distance(first, s.Place) + p.onward(r, s, last) }
	return slices.MinFunc(r.starts, func(a, b start) int { return cmp.Compare(transit(a), transit(b)) })
}

// finish is about the seconds that a robot takes for everything, if it drives some pieces.
func (p *problem) finish(r *robot, order []end) float64 {
	switch {
	case len(order) == 0:
		return r.Busy + r.idle*r.pace
	case len(r.starts) == 0:
		return r.Busy + noWay*r.pace*float64(2+len(order))
	}
	// The ways to and from the work turn at both their ends.
	const transitTurns = 4
	first, last := order[0], order[0].other()
	length, turns, work := float32(0), float32(transitTurns), r.work[first.piece()]
	for _, e := range order[1:] {
		l := p.links[last][e]
		length, turns, work, last = length+l.length, turns+l.turns, work+r.work[e.piece()], e.other()
	}
	transit := r.gaps[first] + p.onward(r, r.nearest[first], last)
	if r.Loop {
		transit = min(transit, r.gaps[last]+p.onward(r, r.nearest[last], first))
	}
	return r.Busy + work + (float64(length)+transit)*r.pace + float64(turns)*r.turn
}
