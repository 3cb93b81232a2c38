package schedule

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/motion"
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
	// trips holds nil for the robots that are still to be planned.
	trips []*trip
	// grace is how long a robot without a trip keeps its start to itself.
	grace []float64

	index    *motion.Index
	bookings []booking
	found    []int32
}

// booking is one leg of a trip, and void once that trip is cancelled. Without a trip it is a robot's start.
type booking struct {
	motion.Leg
	robot int
	trip  *trip
}

// obstacle is a leg to keep away from.
type obstacle struct {
	motion.Leg
	clearance float64
}

func newTable(p *Problem, clearance float64) *table {
	t := &table{widest: clearance, trips: make([]*trip, len(p.Robots)), index: motion.NewIndex(2*clearance + 2*p.stride())}
	for robot, a := range p.Robots {
		row := make([]float64, len(p.Robots))
		for other, b := range p.Robots {
			row[other] = min(clearance, planar.Distance(a.Path[0], b.Path[0]))
			if !a.Open && !b.Open {
				row[other] = min(row[other], planar.Distance(a.Path[len(a.Path)-1], b.Path[len(b.Path)-1]))
			}
		}
		t.clearance, t.grace = append(t.clearance, row), append(t.grace, a.Ready+clearance/a.Speed/2)
		t.add(booking{Leg: motion.Leg{From: a.Path[0], To: a.Path[0]}, robot: robot})
	}
	return t
}

func (t *table) add(b booking) {
	t.bookings = append(t.bookings, b)
	t.index.Add(b.From, b.To)
}

func (t *table) book(robot int, trip *trip) {
	t.trips[robot] = trip
	for _, leg := range motion.Legs(trip.Path, trip.Times) {
		t.add(booking{leg, robot, trip})
	}
}

func (t *table) cancel(robot int)      { t.trips[robot] = nil }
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
	// manner applies to all the others, and towards to each of them.
	manner  manner
	towards []manner
}

// appendObstacles appends what a robot must mind within range of a segment, from a time on.
func (t *table) appendObstacles(obstacles []obstacle, v viewer, a, b orb.Point, reach, since float64) []obstacle {
	t.found = t.index.AppendNear(t.found[:0], a, b, t.widest+reach)
	for _, id := range t.found {
		booked := &t.bookings[id]
		leg, other := booked.Leg, booked.robot
		trip, manner := t.trips[other], max(v.manner, v.towards[other])
		if manner == pastAll {
			trip = nil
		}
		if other == v.robot || booked.trip != trip {
			continue
		}
		if trip == nil {
			leg.End = t.grace[other]
		} else if until := max(trip.dutiesDone, t.grace[other]); manner == pastParked && leg.End > until {
			if leg.Start >= until {
				continue
			}
			if leg.Still() {
				leg.End = until
			}
		}
		if leg.End >= since {
			obstacles = append(obstacles, obstacle{leg, t.clearance[v.robot][other]})
		}
	}
	return obstacles
}

// meeting is the last place and time at which a track runs into another robot.
type meeting struct {
	other int
	place orb.Point
	time  float64
}

// meetings lists the booked robots that a track runs into.
func (t *table) meetings(robot int, track Track) []meeting {
	return t.meetingsOn(robot, motion.Legs(track.Path, track.Times))
}

func (t *table) meetingsOn(robot int, legs []motion.Leg) (met []meeting) {
	for _, leg := range slices.Backward(legs) {
		t.found = t.index.AppendNear(t.found[:0], leg.From, leg.To, t.widest)
		for _, id := range t.found {
			booked := &t.bookings[id]
			if booked.robot == robot || booked.trip == nil || booked.trip != t.trips[booked.robot] {
				continue
			}
			distance, time := motion.Closest(leg, booked.Leg)
			if distance < t.clearance[robot][booked.robot]-driveSlack &&
				!slices.ContainsFunc(met, func(m meeting) bool { return m.other == booked.robot }) {
				met = append(met, meeting{booked.robot, leg.At(time), time})
			}
		}
	}
	return met
}
