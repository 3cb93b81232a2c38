package schedule

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// trip is one robot's plan.
type trip struct {
	Track
	// dutiesDone is the time after which the robot has only to park.
	dutiesDone float64
	// parks says that it stays at its end. Otherwise it vanishes there, until its turn to go home.
	parks    bool
	rudeness manner
	// route and log are what it was made from.
	route *route
	log   []waypoint
}

func (t *trip) legs() []motion.Leg {
	legs := motion.Legs(t.Path, t.Times)
	if !t.parks {
		return legs[:len(legs)-1]
	}
	return legs
}

// waypoint is a point of a trip in the making.
type waypoint struct {
	point orb.Point
	time  float64
	// moving is how much of the time so far was spent driving.
	moving float64
	// station is where on its route the robot is, if that is further than ever before and no duty is left behind.
	// Otherwise it is offRoute.
	station int
}

const offRoute = -1

// driver takes one robot along its route at full speed, and searches only round the places where that fails.
type driver struct {
	*scheduler
	viewer
	route *route
	parks bool
	log   []waypoint
	// latest is a time by which it may finish without holding up the job.
	latest    float64
	rudeness  manner
	obstacles []obstacle
}

func (s *scheduler) newDriver(robot int, r *route, parks bool) *driver {
	d := &driver{scheduler: s, viewer: viewer{robot: robot, respects: s.seniors[robot], towards: make([]manner, len(s.Robots))}, route: r, parks: parks, latest: s.latestFinish(robot)}
	d.log = append(make([]waypoint, 0, len(r.stations)+1), waypoint{point: r.stations[0], time: s.Robots[robot].Ready})
	return d
}

// unhindered is the trip that minds nobody.
func (s *scheduler) unhindered(robot int, r *route) *trip {
	d := s.newDriver(robot, r, false)
	for range r.last() {
		d.log = append(d.log, d.nextStation())
	}
	return d.trip()
}

// drive gives a trip that leaves after a hold and pushes others aside only if it must, or nil.
func (s *scheduler) drive(robot int, r *route, hold float64, parks bool) *trip {
	d := s.newDriver(robot, r, parks)
	d.log[0].time += hold
	if old := s.table.trips[robot]; old != nil && old.route == r && hold == 0 {
		d.resume(old.log)
	}
	for {
		here := d.log[len(d.log)-1]
		parking, next := here.station == r.last(), waypoint{point: here.point, time: math.Inf(1)}
		if !parking {
			next = d.nextStation()
		}
		switch {
		case parking && !parks:
			return d.trip()
		case !d.isFree(legBetween(here, next)):
			if !d.repair(here.station) {
				return nil
			}
			if d.log[len(d.log)-1].station == r.last() {
				return d.trip()
			}
		case parking:
			return d.trip()
		default:
			d.log = append(d.log, next)
		}
	}
}

// resume takes over as much of an earlier log as is still free, short of the route's end.
func (d *driver) resume(log []waypoint) {
	kept := 1
	for i := 1; i < len(log) && log[i].station != d.route.last() && d.isFree(legBetween(log[i-1], log[i])); i++ {
		if log[i].station != offRoute {
			kept = i + 1
		}
	}
	d.log = append(d.log[:0], log[:kept]...)
}

func legBetween(from, to waypoint) motion.Leg {
	return motion.Leg{From: from.point, To: to.point, Start: from.time, End: to.time}
}

func (d *driver) nextStation() waypoint {
	here := d.log[len(d.log)-1]
	seconds := d.route.clock[here.station+1] - d.route.clock[here.station]
	return waypoint{d.route.stations[here.station+1], here.time + seconds, here.moving + seconds, here.station + 1}
}

func (d *driver) isFree(leg motion.Leg) bool {
	d.obstacles = d.table.appendObstacles(d.obstacles[:0], &d.viewer, leg.From, leg.To, 0, leg.Start, leg.End)
	return !slices.ContainsFunc(d.obstacles, func(o obstacle) bool {
		distance, _ := motion.Closest(leg, o.Leg)
		return distance < o.clearance-driveSlack
	})
}

// A repair looks this many clearances back and ahead at first, and doubles that up to the last width.
// From the middle one on it may push parked robots aside.
const (
	firstWidth      = 3
	pastParkedWidth = 6
	lastWidth       = 48
	// A robot that is too late for its dock seldom gains by looking further back.
	lastParkingWidth = 12
)

// repair replaces the end of the log with a way to beyond a station at which the robot ran into another.
// It pushes as few as it can: nobody, parked robots, any that have not pushed it, or in the end any at all.
func (d *driver) repair(station int) bool {
	// A robot whose pushing has come to nothing before tries harder to do without.
	stubbornness := 1 << min(d.pushes[d.robot]/2, 3)
	var best *patch
	for width, tries := firstWidth, 0; width <= lastWidth*stubbornness; width *= 2 {
		w := d.window(station, width)
		// A wider window often turns a long retreat into a short wait.
		if best = better(best, d.searchWindow(w)); best != nil {
			if tries++; tries == 3 || best.loss <= w.fairLoss {
				break
			}
		} else if d.search.trapped {
			break
		} else if w.manner = pastParked; d.homing != nil && width >= pastParkedWidth*stubbornness && d.push(w) {
			return true
		}
		if w.isWhole() && width >= lastWidth/2 || w.endsParked() && width >= lastParkingWidth*stubbornness {
			break
		}
	}
	if best != nil {
		d.log = append(d.log[:best.kept], best.waypoints...)
		return true
	}
	for _, respects := range [2][]bool{d.respects, nil} {
		for _, manner := range [2]manner{pastParked, pastAll} {
			for width := firstWidth; manner == pastAll || width <= 4*firstWidth; width *= 4 {
				w := d.window(station, width)
				if w.manner, w.respects = manner, respects; d.push(w) {
					return true
				}
				if d.search.trapped || (w.isWhole() && width >= lastWidth) || (respects != nil && (width >= lastWidth*stubbornness || w.endsParked() && width >= lastParkingWidth*stubbornness)) {
					break
				}
			}
		}
	}
	return false
}

// searchWindow keeps close to the route, unless that fails or loses much time.
func (d *driver) searchWindow(w window) *patch {
	near := w
	near.leash = min(w.leash, 2*d.table.widest+2*d.stride())
	found := d.search.run(near)
	if w.leash > 1.5*near.leash && d.search.leashed && (found == nil || found.loss > w.fairLoss) {
		return better(found, d.search.run(w))
	}
	return found
}

func better(a, b *patch) *patch {
	if a == nil || b != nil && b.score < a.score {
		return b
	}
	return a
}

// window frames a search from some clearances before a station to as many after it.
func (d *driver) window(station, width int) window {
	stations, kept := width*int(math.Ceil(d.table.widest/d.stride())), len(d.log)
	for kept > 1 && (d.log[kept-1].station == offRoute || d.log[kept-1].station > station-stations) {
		kept--
	}
	reach := float64(stations) * d.stride()
	return window{
		viewer: d.viewer, route: d.route, parks: d.parks, kept: kept, start: d.log[kept-1],
		first: d.log[kept-1].station, last: min(station+stations, d.route.last()),
		leash: reach, fairLoss: reach / d.Robots[d.robot].Speed, spare: d.latest - d.route.duration(),
		budget: 50 * stations * (1 + min(d.pushes[d.robot], 3)),
	}
}

// push takes a rude way if there is one, and from then on disregards as much of the robots that it runs into.
func (d *driver) push(w window) bool {
	found := d.searchWindow(w)
	if found == nil {
		return false
	}
	d.log, d.rudeness = append(d.log[:found.kept], found.waypoints...), max(d.rudeness, w.manner)
	var legs []motion.Leg
	for i := found.kept; i < len(d.log); i++ {
		legs = append(legs, legBetween(d.log[i-1], d.log[i]))
	}
	for _, m := range d.table.meetings(d.robot, legs) {
		d.towards[m.other] = max(d.towards[m.other], w.manner)
	}
	return true
}

// trip keeps of the log only the points at which the robot turns or changes speed.
func (d *driver) trip() *trip {
	t := &trip{Track: Track{orb.LineString{d.log[0].point}, []float64{0}}, parks: d.parks, rudeness: d.rudeness, route: d.route, log: d.log}
	lastDuty := 0
	if duties := d.route.duties; len(duties) > 0 {
		lastDuty = duties[len(duties)-1].to
	}
	t.dutiesDone = d.log[slices.IndexFunc(d.log, func(w waypoint) bool { return w.station >= lastDuty })].time
	for _, w := range d.log {
		last := len(t.Path) - 1
		if w.time <= t.Times[last] {
			continue
		}
		if last > 0 {
			direct := motion.Leg{From: t.Path[last-1], To: w.point, Start: t.Times[last-1], End: w.time}
			if planar.Distance(direct.At(t.Times[last]), t.Path[last]) < searchSlack/10 {
				t.Path, t.Times = t.Path[:last], t.Times[:last]
			}
		}
		t.Path, t.Times = append(t.Path, w.point), append(t.Times, w.time)
	}
	return t
}
