package planner

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

// dockReach is how near, in metres, a robot must get to its dock to recharge.
const dockReach = 0.5

// batteries is what a job knows if some robot has a runtime.
type batteries struct {
	robots []trips.Robot
	// outOfRange marks the vertices that no trip can visit, and tooFar the floor that is left out for that.
	outOfRange []bool
	tooFar     *raster.Mask
}

func (j *job) tires() bool {
	return slices.ContainsFunc(j.fleet, func(m member) bool { return m.Runtime > 0 })
}

// open says that a robot may end anywhere. One with a battery ends at its dock.
func (j *job) open(r Robot) bool { return j.request.Open && r.Dock == nil && r.Runtime == 0 }

// reserve is the share of a charge that trips are planned to leave. Under a schedule, giving way may use some of it.
func (j *job) reserve() float64 {
	const givingWay = 0.04
	if j.request.Schedule {
		return j.request.Reserve + givingWay*(1-j.request.Reserve)
	}
	return j.request.Reserve
}

// fitBatteries works out what each robot's battery allows, and takes the floor that none reaches out of the job.
func (j *job) fitBatteries() error {
	j.batteries = &batteries{tooFar: j.floor.NewMask()}
	reserve := j.reserve()
	for i, m := range j.fleet {
		r := trips.Robot{Battery: trips.Battery{First: math.Inf(1), Full: math.Inf(1)}, Drive: j.floor.Drive(m.limits()), Home: j.waysHome(m)}
		if m.Runtime > 0 {
			r.Battery = trips.Battery{First: m.Runtime * max(1-m.Spent-reserve, 0), Full: m.Runtime * (1 - reserve), ChargeTime: m.ChargeTime}
			drive := j.floor.Drive(m.limits())
			drive.Slowness = nil
			if least := drive.Along(orb.LineString{{}, {2 * j.pitch()}, {}}) / (1 - reserve); m.Runtime < least {
				return &RobotError{i, m.Name, failure(ErrInvalidRequest,
					"a runtime of %.3g s is too short to leave the dock and come back; give the seconds of driving on one charge, at least %.0f", m.Runtime, math.Ceil(least))}
			}
			if m.Dock != nil && planar.Distance(m.end.Way[0], j.request.Map.pixelPoint(*m.Dock)) > j.pixels(dockReach) {
				r.Full = 0
			}
		}
		j.batteries.robots = append(j.batteries.robots, r)
	}
	j.findRange()
	if j.request.Swept == nil && j.pending.Count() == 0 {
		return failure(ErrNothingToSweep, "all the floor is too far for a trip from any dock; raise the runtime, or start a robot nearer")
	}
	return nil
}

// searchFromDock finds the ways from a robot's dock to every vertex, and gives that from the first vertex to the dock itself.
func (j *job) searchFromDock(m member) (*shortest.Search, orb.LineString) {
	dock := m.start
	if m.end != nil {
		dock = *m.end
	}
	vertex, lead := j.enter(dock)
	search := shortest.New(j.graph.First, j.graph.To, j.graph.Weight)
	search.Seed(vertex, 0)
	search.Run(math.Inf(1))
	return search, polyline.Reversed(lead)
}

// waysHome gives a robot's trips.Robot.Home. It searches the floor only when first asked.
func (j *job) waysHome(m member) func(orb.Point) orb.LineString {
	var search *shortest.Search
	var lead orb.LineString
	drive, part := j.floor.Drive(m.limits()), j.floor.Parts.At(m.start.Pixel)
	connected := func(p raster.Pixel) bool { return j.floor.Parts.At(p) == part }
	return func(from orb.Point) orb.LineString {
		if m.end == nil {
			return nil
		}
		if search == nil {
			search, lead = j.searchFromDock(m)
		}
		dock := m.end.Way[0]
		if planar.Distance(from, dock) < 1e-6 {
			return orb.LineString{dock}
		}
		approach := m.start
		if from != m.start.Way[0] {
			var found bool
			if approach, found = j.floor.Approach(from, connected); !found || approach.Cramped || !connected(approach.Pixel) {
				return nil
			}
		}
		vertex, way := j.enter(approach)
		var walk cellgraph.Walk
		for ; vertex >= 0; vertex = search.Steps[vertex].Parent {
			walk = append(walk, vertex)
		}
		way = polyline.Extend(j.layout.Follow(way, walk), lead...)
		if !j.request.CellMoves {
			// A taut way may cut across slow ground.
			if taut := j.floor.Tighten(way); j.floor.Terrain == nil || drive.Along(taut) < drive.Along(way) {
				way = taut
			}
		}
		way[len(way)-1] = dock
		return way
	}
}

// findRange finds what is too far for every robot.
func (j *job) findRange() {
	// A way along the lattice is at most so many times a taut one, and is driven in at most so many times its time at full speed.
	const longest, slowest = 1.5, 2
	b, far := j.batteries, slices.Repeat([]bool{true}, j.graph.Order())
	for robot, m := range j.fleet {
		if !slices.Contains(far, true) {
			return
		}
		r := &b.robots[robot]
		search, _ := j.searchFromDock(m)
		metres := max(r.First, r.Full) * m.Speed / 2
		for _, v := range search.Reached {
			if distance := search.Distance[v]; far[v] && distance <= longest*metres {
				far[v] = slowest*distance > metres && r.RoundTrip(j.layout.Follow(nil, cellgraph.Walk{v})[0]) > 1
			}
		}
	}
	if !slices.Contains(far, true) {
		return
	}
	near, beyond := j.floor.NewMask(), j.floor.NewMask()
	var footprint []raster.Span
	for v, isFar := range far {
		mask := near
		if isFar {
			mask = beyond
		}
		footprint = j.layout.AppendFootprint(footprint[:0], int32(v))
		for _, span := range footprint {
			mask.AddSpan(span)
		}
	}
	b.outOfRange, b.tooFar = far, beyond.Dilated(j.pitch()).Without(near)
	j.wanted, j.pending = j.wanted.Without(b.tooFar), j.pending.Without(b.tooFar)
}

// withinRange is a graph that requires no vertex which is too far.
func (b *batteries) withinRange(g *cellgraph.Graph) *cellgraph.Graph {
	if b == nil || b.outOfRange == nil {
		return g
	}
	near := *g
	near.Required = slices.Clone(g.Required)
	for v, isFar := range b.outOfRange {
		near.Required[v] = near.Required[v] && !isFar
	}
	return &near
}

// cut makes courses fit the batteries, given the floor to sweep in each of their passes. It also gives what it left out.
func (j *job) cut(robots []trips.Robot, courses []trips.Course, wanted ...*raster.Mask) ([]trips.Course, *raster.Mask) {
	spec := trips.Floor{Wanted: wanted, Reach: j.laneReach() + floor.SweepSlack, Spacing: j.pitch() / 2}
	spec.MayStop = func(p orb.Point) bool {
		pixel, found := j.floor.Foothold(p)
		return found && j.reach.Reachable.Has(pixel) && (!j.request.CellMoves || planar.Distance(p, pixel.Centre()) < 1e-9)
	}
	if j.request.CellMoves {
		spec.Reach, spec.Spacing = floor.SweepSlack, 1
	}
	courses, stretches := trips.Cut(spec, robots, courses)
	lost := j.floor.NewMask()
	for _, stretch := range stretches {
		for i := 1; i < len(stretch); i++ {
			lost.AddStroke(raster.NewStroke(stretch[i-1], stretch[i], spec.Reach))
		}
	}
	return courses, lost
}

// cutIntoTrips makes the job's paths fit the batteries, however they were made.
func (j *job) cutIntoTrips() {
	courses := make([]trips.Course, len(j.fleet))
	for robot := range courses {
		courses[robot] = j.course(robot)
	}
	courses, lost := j.cut(j.batteries.robots, courses, j.due...)
	j.batteries.tooFar = j.batteries.tooFar.Union(lost)
	for robot, c := range courses {
		j.paths[robot], j.repeats[robot], j.recharges[robot] = c.Path, c.Repeats, c.Recharges
	}
	j.warnOfFlatBatteries()
}

func (j *job) warnOfFlatBatteries() {
	for robot, m := range j.fleet {
		if c := j.course(robot); m.Runtime > 0 && len(c.Path) > 1 && j.seconds(robot, c.Trips()[0]) > m.Runtime*(1-m.Spent) {
			j.warn("robot %q has too little charge to get to its dock; fetch it where it stops", m.Name)
		}
	}
}

func (j *job) course(robot int) trips.Course {
	return trips.Course{Path: j.paths[robot], Repeats: j.repeats[robot], Recharges: j.recharges[robot]}
}
