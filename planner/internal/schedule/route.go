package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// route is a path cut into short steps.
type route struct {
	stations orb.LineString
	// clock is the time of driving to each station without a stop.
	clock []float64
	// duties lists, in order, what a detour must not leave out. The rest is transit, or is swept by others anyway.
	duties []duty
	// repeats holds the stations at which further passes begin.
	repeats []int
	oneWay  bool
	// back is the same route the other way round, if it may be driven so.
	back *route
}

// duty is a station to visit, or two neighbouring ones to drive between.
type duty struct {
	from, to int
}

func (r *route) last() int         { return len(r.stations) - 1 }
func (r *route) duration() float64 { return r.clock[r.last()] }

// dutyFrom is the index of the first duty that begins at or after a station.
func (r *route) dutyFrom(station int) int {
	index, _ := slices.BinarySearchFunc(r.duties, station, func(d duty, station int) int { return cmp.Compare(d.from, station) })
	return index
}

// reversed gives a loop the other way round, and nil for any other route.
func (r *route) reversed() *route {
	last := r.last()
	if last == 0 || r.oneWay || r.stations[0] != r.stations[last] {
		return nil
	}
	back := &route{stations: slices.Clone(r.stations), clock: make([]float64, last+1), back: r}
	back.stations.Reverse()
	for i, time := range r.clock {
		back.clock[last-i] = r.duration() - time
	}
	for _, d := range slices.Backward(r.duties) {
		back.duties = append(back.duties, duty{last - d.to, last - d.from})
	}
	return back
}

// stride is the spacing of stations, and of the lattice that detours use: a whole number of pixels.
func (p *Problem) stride() float64 {
	if p.CellMoves {
		return 1
	}
	return max(1, math.Round(max(p.Clearance/2, p.Reach/4)))
}

// seconds is the time that a robot takes between two points, slow ground included.
func (p *Problem) seconds(robot int, from, to orb.Point) float64 {
	if p.Floor.Terrain == nil {
		return planar.Distance(from, to) / p.Robots[robot].Speed
	}
	return p.Floor.Cost(orb.LineString{from, to}) / p.Robots[robot].Speed
}

func makeRoutes(p *Problem) []*route {
	routes := make([]*route, len(p.Robots))
	for robot, given := range p.Robots {
		r := &route{stations: orb.LineString{given.Path[0]}, oneWay: given.OneWay || p.OnRails}
		// A station within one of an arc's chords would make that a tighter arc.
		shortest := max(given.Limits.LongestChord()/p.Floor.Resolution, p.Chord)
		for i, corner := range given.Path {
			r.stations = p.appendSteps(r.stations, corner, shortest)
			for len(r.repeats) < len(given.Repeats) && given.Repeats[len(r.repeats)] == i {
				r.repeats = append(r.repeats, r.last())
			}
		}
		r.clock, routes[robot] = p.clock(robot, r.stations), r
	}
	p.assignDuties(routes)
	for _, r := range routes {
		r.back = r.reversed()
	}
	return routes
}

// clock is the time of driving to each station without a wait.
func (p *Problem) clock(robot int, stations orb.LineString) []float64 {
	clock, drive, metres := make([]float64, len(stations)), p.Floor.Drive(p.Robots[robot].Limits), 0.0
	if drive.Timed() {
		drive.Along(stations)
	}
	for i := 1; i < len(stations); i++ {
		seconds := p.seconds(robot, stations[i-1], stations[i])
		if drive.Timed() {
			step := planar.Distance(stations[i-1], stations[i]) * p.Floor.Resolution
			seconds, metres = max(seconds, drive.TimeAt(metres+step)-drive.TimeAt(metres)), metres+step
		}
		clock[i] = clock[i-1] + seconds
	}
	return clock
}

func (p *Problem) appendSteps(stations orb.LineString, to orb.Point, shortest float64) orb.LineString {
	from := stations[len(stations)-1]
	if from == to {
		return stations
	}
	if !p.CellMoves {
		length := planar.Distance(from, to)
		steps := math.Ceil(length / p.stride())
		if shortest > 0 {
			steps = min(steps, math.Floor(length/shortest))
		}
		for step := 1.0; step < steps; step++ {
			stations = append(stations, motion.Between(from, to, step/steps))
		}
		return append(stations, to)
	}
	for axis := range 2 {
		if from[1-axis] != to[1-axis] {
			continue
		}
		sign, centre := math.Copysign(1, to[axis]-from[axis]), from
		for ahead := math.Floor(sign*from[axis]) + 1; ahead < sign*to[axis]; ahead++ {
			centre[axis] = sign * ahead
			stations = append(stations, centre)
		}
	}
	return append(stations, to)
}

// homeStretch is how many steps at the end of a route take a duty only if no earlier step of any route can.
const homeStretch = 40

// assignDuties finds steps that between them sweep all the pending floor that the routes do. Long routes claim
// first, because they are planned first and have least to dodge. The ends come last: that is where robots park.
func (p *Problem) assignDuties(routes []*route) {
	byPass := []*raster.Mask{p.Pending.Clone()}
	for range routes[0].repeats {
		byPass = append(byPass, p.Floor.Asked.Clone())
	}
	claim := func(r *route, step int) {
		pass, _ := slices.BinarySearch(r.repeats, step+1)
		unclaimed := byPass[pass]
		if p.CellMoves {
			if pixel := raster.PixelAt(r.stations[step]); unclaimed.Has(pixel) {
				unclaimed.Remove(pixel)
				r.duties = append(r.duties, duty{step, step})
			}
			return
		}
		d, needed := duty{step, min(step+1, r.last())}, false
		for span := range raster.NewStroke(r.stations[d.from], r.stations[d.to], p.Reach).Spans(unclaimed.Height) {
			if unclaimed.CountSpan(span) > 0 {
				unclaimed.RemoveSpan(span)
				needed = true
			}
		}
		if needed {
			r.duties = append(r.duties, d)
		}
	}
	for _, r := range routes {
		claim(r, 0)
	}
	for _, r := range slices.SortedStableFunc(slices.Values(routes), func(a, b *route) int { return cmp.Compare(b.duration(), a.duration()) }) {
		for step := 1; step <= r.last()-min(homeStretch, r.last()/2); step++ {
			claim(r, step)
		}
	}
	for left := homeStretch - 1; left >= 0; left-- {
		for _, r := range routes {
			if left < r.last()/2 {
				claim(r, r.last()-left)
			}
		}
	}
}
