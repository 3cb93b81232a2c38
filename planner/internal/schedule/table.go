package schedule

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// Each stage allows a little more rounding than the one whose work it checks, in pixels.
const (
	searchSlack = 1e-6
	driveSlack  = 1e-4
	verifySlack = 1e-3
)

// manner is how much of the other robots' plans a robot disregards.
type manner uint8

const (
	polite manner = iota
	// pastParked disregards robots that have done their duties, which can park later.
	pastParked
	// pastAll disregards everything but the others' grace.
	pastAll
)

// table books the floor over time.
type table struct {
	// clearance is the least distance for each pair of robots, and widest the largest of them.
	clearance [][]float64
	widest    float64
	// trips holds nil for the robots that have not been planned.
	trips []*trip
	// lapse is the time from which each trip no longer holds: +Inf unless the robot has been pushed aside.
	lapse []float64
	// grace is how long a robot without a trip keeps its start to itself.
	grace []float64

	index    *motion.Index
	bookings []booking
	// booked lists each robot's bookings, in the order of its trip.
	booked [][]int32
	found  []int32
}

// booking is one leg of a trip, or a robot's start.
type booking struct {
	motion.Leg
	robot         int
	isStart, void bool
}

// obstacle is a leg to keep away from.
type obstacle struct {
	motion.Leg
	clearance float64
}

func newTable(p *Problem, clearance float64) *table {
	t := &table{
		widest: clearance, trips: make([]*trip, len(p.Robots)), lapse: make([]float64, len(p.Robots)),
		booked: make([][]int32, len(p.Robots)), index: motion.NewIndex(2*clearance + 2*p.stride()),
	}
	for robot, a := range p.Robots {
		row := make([]float64, len(p.Robots))
		for other, b := range p.Robots {
			row[other] = min(clearance, planar.Distance(a.Path[0], b.Path[0]))
			if !a.Open && !b.Open {
				row[other] = min(row[other], planar.Distance(a.Path[len(a.Path)-1], b.Path[len(b.Path)-1]))
			}
		}
		t.clearance, t.grace = append(t.clearance, row), append(t.grace, a.Ready+clearance/a.Speed/2)
		t.add(booking{Leg: motion.Leg{From: a.Path[0], To: a.Path[0], End: math.Inf(1)}, robot: robot, isStart: true})
	}
	return t
}

func (t *table) add(b booking) {
	t.bookings = append(t.bookings, b)
	t.index.Add(b.From, b.To)
}

func (t *table) book(robot int, trip *trip) {
	t.trips[robot], t.lapse[robot] = trip, math.Inf(1)
	legs, booked, same := trip.legs(), t.booked[robot], 0
	for same < min(len(legs), len(booked)) && t.bookings[booked[same]].Leg == legs[same] {
		same++
	}
	for _, id := range booked[same:] {
		t.bookings[id].void = true
	}
	t.booked[robot] = booked[:same]
	for _, leg := range legs[same:] {
		t.booked[robot] = append(t.booked[robot], int32(len(t.bookings)))
		t.add(booking{Leg: leg, robot: robot})
	}
}

// cancel ends a robot's trip at a time. What comes before stays booked, so that the robot can take it up again.
func (t *table) cancel(robot int, time float64) {
	if t.lapse[robot] = min(t.lapse[robot], time); t.isEarly(robot, time) {
		t.trips[robot] = nil
	}
}

// isEarly says whether a robot may not yet have got clear of its start at a time.
func (t *table) isEarly(robot int, time float64) bool { return time < 2*t.grace[robot] }

func (t *table) isPlanned(robot int) bool { return math.IsInf(t.lapse[robot], 1) }

func (t *table) hasDoneDuties(robot int) bool {
	return t.trips[robot] != nil && t.lapse[robot] >= t.trips[robot].dutiesDone
}

func (t *table) extendGrace(robot int) { t.grace[robot] *= 2 }

// tracks gives every robot's track, and the robot that finishes last.
func (t *table) tracks() (tracks []Track, last int) {
	for robot, trip := range t.trips {
		if tracks = append(tracks, trip.Track); trip.finish() > tracks[last].finish() {
			last = robot
		}
	}
	return tracks, last
}

// viewer is a robot that is being planned, with what it disregards.
type viewer struct {
	robot int
	// manner applies to all the others but those that it respects, and towards to each of them.
	manner   manner
	respects []bool
	towards  []manner
}

// seenBy gives another robot's trip, or nil if only its start counts, and the time from which a viewer disregards that.
func (t *table) seenBy(v *viewer, other int) (trip *trip, lapse float64) {
	trip, manner := t.trips[other], v.towards[other]
	if v.respects == nil || !v.respects[other] {
		manner = max(manner, v.manner)
	}
	switch {
	case trip == nil || manner == pastAll:
		return nil, t.grace[other]
	case manner == pastParked:
		return trip, min(t.lapse[other], max(trip.dutiesDone, t.grace[other]))
	}
	return trip, t.lapse[other]
}

// appendObstacles appends what a robot must mind within range of a segment, between two times.
func (t *table) appendObstacles(obstacles []obstacle, v *viewer, a, b orb.Point, reach, since, until float64) []obstacle {
	t.found = t.index.AppendNear(t.found[:0], a, b, t.widest+reach)
	for _, id := range t.found {
		booked := &t.bookings[id]
		if booked.void || booked.End < since || booked.Start > until || motion.Apart(a, b, booked.From, booked.To, t.widest+reach) {
			continue
		}
		leg, other := booked.Leg, booked.robot
		trip, lapse := t.seenBy(v, other)
		if other == v.robot || booked.isStart != (trip == nil) {
			continue
		}
		if leg.End > lapse {
			if leg.Start >= lapse {
				continue
			}
			leg.To, leg.End = leg.At(lapse), lapse
		}
		if leg.End >= since {
			obstacles = append(obstacles, obstacle{leg, t.clearance[v.robot][other]})
		}
	}
	return obstacles
}

// meeting says when a track first and last runs into another robot, and where it first does.
type meeting struct {
	other       int
	place       orb.Point
	first, last float64
}

// meetings lists the booked robots that a track runs into.
func (t *table) meetings(robot int, legs []motion.Leg) (met []meeting) {
	for _, leg := range legs {
		t.found = t.index.AppendNear(t.found[:0], leg.From, leg.To, t.widest)
		for _, id := range t.found {
			booked := &t.bookings[id]
			if booked.robot == robot || booked.isStart || booked.void || booked.Start > leg.End || booked.End < leg.Start || t.trips[booked.robot] == nil {
				continue
			}
			distance, time := motion.Closest(leg, booked.Leg)
			if distance >= t.clearance[robot][booked.robot]-driveSlack || max(leg.Start, booked.Start) >= t.lapse[booked.robot] {
				continue
			}
			if i := slices.IndexFunc(met, func(m meeting) bool { return m.other == booked.robot }); i >= 0 {
				met[i].first, met[i].last = min(met[i].first, time), max(met[i].last, time)
			} else {
				met = append(met, meeting{booked.robot, leg.At(time), time, time})
			}
		}
	}
	return met
}
