package fleet

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node/internal/battery"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

// chargePatience is the least time for which a battery may stand at its dock without gaining.
const chargePatience = 5 * time.Minute

// Reserve is the share of a charge that a mission's trips leave, given the setting: gauges are coarse, and drain varies.
func Reserve(given float64) float64 {
	const doubt = 0.08
	return given + doubt*(1-given)
}

// Itinerary is what a robot does along a route besides driving it. Places are in metres from the route's start.
type Itinerary struct {
	Route *polyline.Route
	// Stops holds the places of the recharges that are still to come, and Sweeping the stretches with the tool on.
	Stops    []float64
	Sweeping [][2]float64
	// Drive has been along the route, if the robot tires.
	Drive motion.Drive
}

// power is a robot's battery, and how it stands with its itinerary.
type power struct {
	Battery battery.Gauge
	// Charging says that the robot waits at its dock, and Recharges counts such stays.
	Charging  bool
	Recharges int
	// Spare is the share of a charge that it will have left at its next stop. Short says that this calls for a new plan.
	Spare float64
	Short bool

	itinerary Itinerary
	// leastSpare is where Short begins, and clock the itinerary's seconds that the battery has been told of.
	leastSpare, clock float64
	// counted says that the robot has not left its dock since its last recharge began.
	counted bool
	// peak is the highest reading of this recharge, as it has been since peakAt.
	peak   float64
	peakAt time.Duration
}

// Tires says that the robot has a runtime.
func (r *Robot) Tires() bool { return r.Battery.Stated > 0 }

// Itinerary is that of the robot's route. On a route that no plan of ours gave, the robot sweeps all the way.
func (r *Robot) Itinerary() Itinerary {
	if r.Route == nil {
		return Itinerary{}
	}
	if r.itinerary.Route != r.Route {
		return Itinerary{Route: r.Route, Sweeping: [][2]float64{{0, r.Route.Length()}}}
	}
	return r.itinerary
}

// SetItinerary follows Reroute.
func (r *Robot) SetItinerary(itinerary Itinerary) {
	r.itinerary, r.clock, r.Short = itinerary, itinerary.Drive.TimeAt(r.Progress), false
	if r.Tires() && r.Route != nil {
		r.expectSpare(r.spare())
	}
}

// NextStop is the place of the robot's next recharge, or else its route's end.
func (r *Robot) NextStop() float64 {
	if stops := r.Itinerary().Stops; len(stops) > 0 {
		return stops[0]
	}
	return r.Route.Length()
}

// ChargingLeft is about the seconds that the robot has yet to spend recharging, beyond the waits that TimeLeft counts.
func (r *Robot) ChargingLeft() float64 {
	if r.Timetable != nil && r.Estimate != nil {
		return 0
	}
	charges := float64(len(r.Itinerary().Stops))
	if r.Charging && charges > 0 {
		charges -= r.Battery.Level()
	}
	return charges * r.Battery.ChargeTime
}

func (r *Robot) spare() float64 {
	return r.Battery.Level() - (r.itinerary.Drive.TimeAt(r.NextStop())-r.clock)/r.Battery.Runtime()
}

// expectSpare lets a trip use up half of the reserve, beyond what was expected, before it is planned anew.
func (r *Robot) expectSpare(spare float64) {
	reserve := Reserve(r.env.Settings.Planner.Reserve)
	r.leastSpare = min(spare, reserve) - reserve/2
}

// watchBattery counts a robot's driving against its charge, and sees it through its recharges.
func (f *Fleet) watchBattery(r *Robot, paused bool) {
	docked := r.Dock == nil || tracker.Near(r.Place(), *r.Dock, tracker.Departure)
	if r.counted = r.counted && docked; docked || paused || !r.State.Busy() {
		r.Battery.Rest()
	}
	if !r.Tires() || r.Route == nil || r.itinerary.Route != r.Route || !r.State.Available() {
		r.Charging, r.Short = false, false
		return
	}
	clock := r.itinerary.Drive.TimeAt(r.Progress)
	r.Battery.Drive(max(clock-r.clock, 0))
	r.clock = clock
	if f.watchRecharge(r); r.Charging || docked && r.State != state.Working {
		r.Battery.Dock((f.env.Now - r.watchedAt).Seconds())
	}
	r.Spare = r.spare()
	r.Short = r.Spare < r.leastSpare && !r.Charging && r.State.Busy() && r.NextStop()-r.Progress > tracker.Departure
}

func (f *Fleet) watchRecharge(r *Robot) {
	now, near := f.env.Now, tracker.PoseSlack
	if f.env.Settings.FollowPath {
		near = Arrived
	}
	if len(r.itinerary.Stops) == 0 || r.Progress < r.NextStop()-near || r.Commanded {
		r.Charging = false
		return
	}
	reading := r.Battery.Reading()
	if !r.Charging || reading > r.peak+0.005 {
		r.peak, r.peakAt = reading, now
	}
	if r.Charging = true; !r.counted {
		r.Recharges, r.counted = r.Recharges+1, true
		f.env.Infof("%s is at its dock with %.0f %%, and recharges", r.Name, 100*reading)
	}
	stalled := (now - r.peakAt).Seconds() > max(chargePatience.Seconds(), r.Battery.ChargeTime/5)
	// A robot that the mission does not steer may leave when it likes.
	switch left := r.Progress > r.NextStop()+tracker.Departure; {
	case left || r.Battery.Charged(stalled):
		r.itinerary.Stops, r.Charging = r.itinerary.Stops[1:], false
		r.expectSpare(1)
		f.env.Infof("%s goes on with %.0f %%, expecting %.0f s of driving from a charge", r.Name, 100*reading, r.Battery.Runtime())
	case stalled:
		f.env.Warnf("%s does not charge, and has %.0f %%; put it on its charger, then send the resume command", r.Name, 100*reading)
		f.TakeOut(r, state.Stall)
	}
}
