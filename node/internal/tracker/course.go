package tracker

import (
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
)

// Course is a robot's part of the plan in force, and its place on it.
type Course struct {
	// Route is nil for a robot that the plan does not use. Starts counts the routes that began afresh at the robot.
	Route  *polyline.Route
	Starts int
	// Timetable is set under a schedule, which began at Epoch.
	Timetable *polyline.Timetable
	Epoch     time.Time
	// Progress is the robot's place on Route, and Offset its distance from there.
	Progress, Offset float64
	// Confirmed is the furthest place that its poses bear out, which is what right of way goes by.
	Confirmed float64
	// Estimate says when its controller should get it to each place, or is nil.
	Estimate *polyline.Timetable
	// Released is the furthest place on Route that the robot's controller has been given.
	Released float64
	// WorkedFor is the time spent driving, on all routes.
	WorkedFor time.Duration

	// earlier is the metres done of former routes, and due the seconds that they should have taken.
	earlier, due float64
	// recorded is the route that a robot in a recording was really given, and recordedAt its place on that.
	recorded   *polyline.Route
	recordedAt float64
}

// Left is the metres that the robot has yet to drive.
func (c *Course) Left() float64 {
	if c.Route == nil {
		return 0
	}
	return c.Route.Length() - c.Progress
}

// Done is the metres that it has driven of all its routes.
func (c *Course) Done() float64 { return c.earlier + c.Progress }

// ForgetDone sets Done to zero.
func (c *Course) ForgetDone() { c.earlier = -c.Progress }

// Pace is the robot's speed along its routes, stops and turns included, or its top speed until there is enough to tell.
func (c *Course) Pace(speed float64) float64 {
	if c.Done() > 2 && c.WorkedFor > time.Second {
		return c.Done() / c.WorkedFor.Seconds()
	}
	return speed
}

// TimeLeft is the seconds that the rest of the route will take, going by how the robot has done so far.
func (c *Course) TimeLeft(speed float64) float64 {
	if c.Estimate == nil {
		return c.Left() / c.Pace(speed)
	}
	// The first few seconds say little, so they are weighed against this many that went as estimated.
	const prior = 30
	at, end := c.Estimate.Leaves(c.Progress), c.Route.Length()
	left := (c.Estimate.Leaves(end) - at) * (c.WorkedFor.Seconds() + prior) / (c.due + at + prior)
	if c.Timetable != nil {
		left += c.Timetable.WaitsFrom(c.Progress)
	}
	return left
}

// Restart makes ready for a route that does not continue the present one.
func (c *Course) Restart() {
	if c.Estimate != nil {
		c.due += c.Estimate.Leaves(c.Progress)
	}
	c.earlier, c.Progress, c.Confirmed, c.Released, c.Starts = c.Done(), 0, 0, 0, c.Starts+1
}

// Follow moves Progress up to a place, but not past a limit.
func (c *Course) Follow(place orb.Point, limit float64) {
	c.Progress, c.Offset = c.Route.Advance(c.Progress, limit, place)
	if c.recorded == c.Route {
		c.recordedAt = c.Progress
	}
}

// Record names the route that the robot really has.
func (c *Course) Record(route *polyline.Route) { c.recorded, c.recordedAt = route, 0 }

// TakeRecorded puts a robot that has work on its recorded route, unless it is too far from that.
func (c *Course) TakeRecorded(place orb.Point, farthest float64) {
	if c.recorded == nil || c.Route == nil {
		return
	}
	progress, offset := c.recorded.Advance(c.recordedAt, c.recorded.Length(), place)
	if offset > farthest {
		c.recorded = nil
		return
	}
	c.earlier += c.Progress - c.recordedAt
	c.Route, c.Timetable, c.Estimate = c.recorded, nil, nil
	c.Progress, c.Offset, c.recordedAt = progress, offset, progress
}
