package node

import (
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/planner"
)

// Report is a mission so far. Do not change what it points to.
type Report struct {
	// Map is the latest map, in Frame, or nil. Keepout and Zone are nil when there are none.
	Map, Keepout *planner.Grid
	Zone         orb.MultiPolygon
	Frame        string
	Options      planner.Options
	// Rooms are the building's, and RoomNames those that the job is confined to, if any.
	Rooms     []planner.Room
	RoomNames []string

	// Plan is the last plan, or nil. Its Owner is on Map.
	Plan *planner.Result
	// Replans lists the plans that took effect, the first included, up to the last 10,000.
	Replans []Replan

	// Swept and Sweepable hold one flag a pixel of Map. Sweepable is the job's floor: all that the fleet can sweep
	// or ever could, as long as it is still free and within the zone.
	Swept, Sweepable []bool
	// SweptArea is the square metres of sweepable floor that the robots drove over, and SweptFraction their share.
	SweptArea, SweptFraction float64
	// FloorArea is the square metres of all the free floor that is asked for, in reach or not, and FloorFraction its swept share.
	FloorArea, FloorFraction float64
	// JobArea is the square metres of all sweepable floor: SweptArea and Missed together.
	JobArea float64
	// Missed is the sweepable floor that is not swept, largest first. Beside a plan's reasons, it gives
	// "cut off", "blocked by a stopped robot or an obstacle" and "not driven over".
	Missed []planner.MissedArea
	// Shortfall sums Missed up in words, or is empty if that is only scraps. Of several passes, it names one that left floor.
	Shortfall string
	Robots    []RobotReport

	// Began is when the first robot set off, since the mission began or was reset, or is zero. Now is on the same clock.
	Began, Now time.Time
	// Incidents are those since the mission began or was reset, up to the last 10,000.
	Incidents []Incident
	// Trails holds the way of each of the Robots since it set off or the job was reset, in steps of about 0.2 m.
	Trails [][]Step

	// Done says that every robot still at work has finished and nothing is worth going back for.
	// The floor is finished only if Shortfall is empty too.
	Done bool
	// Waiting names the inputs that are missing, and Failure says why the last attempt gave no plan.
	Waiting, Failure string
}

// Replan sums up a plan that took effect.
type Replan struct {
	At    time.Time
	Cause string
	// Robots is the number at work.
	Robots int
	// Makespan and Total are as in planner.Result. Area is the square metres that the plan had left to sweep.
	Makespan, Total, Area float64
}

// RobotReport is one robot's part in a mission.
type RobotReport struct {
	Name string
	// Driven is the metres of its track. Planned is the metres of its paths: those done, and those left.
	Driven, Planned float64
	// Trouble says why the robot is out of the work, as in "fell silent", or is empty.
	Trouble string
	// State is as on /diagnostics. "stranded" is a robot that has finished away from its dock.
	State string
	// Recharges counts its stays at its charger since the mission began or was reset.
	Recharges int
}

// Step is a point of a robot's trail.
type Step struct {
	At    time.Time
	Place orb.Point
	// Driven and Recharges are as in RobotReport. Worked is the time so far in which the robot had a path to drive,
	// pauses and recharges apart.
	Driven    float64
	Worked    time.Duration
	Recharges int
	// Sweeps says that the way from the step before counts as swept.
	Sweeps bool
}

// Incident is a robot's dropping out of the work, or ending away from its dock.
type Incident struct {
	// Until is zero while it lasts.
	At, Until time.Time
	// What follows the robot's name, as in "fell silent".
	Robot, What string
	Place       orb.Point
}

// Done is as in Report, and takes no time.
func (m *Mission) Done() bool { return m.job.State.Ended() }

// Report takes time in proportion to the map's size.
func (m *Mission) Report() Report {
	w, asked := m.world, m.world.Asked()
	report := Report{
		Map: w.Map, Keepout: w.Keepout, Zone: asked.Zone, Frame: w.Frame, Options: asked.Options, Rooms: asked.Rooms, RoomNames: asked.RoomNames,
		Done: m.Done(), Waiting: m.reporter.WaitingFor(), Failure: m.replanner.Failure,
		Began: m.journal.Began, Now: m.env.Stamp(),
	}
	for _, incident := range m.journal.Incidents {
		report.Incidents = append(report.Incidents, Incident(incident))
	}
	for _, entry := range m.replanner.History {
		report.Replans = append(report.Replans, Replan(entry))
	}
	for _, r := range m.fleet.Robots {
		entry := RobotReport{Name: r.Name, Driven: r.Driven(), Planned: r.Done() + r.Left(), State: string(r.State), Recharges: m.journal.Recharges(r)}
		if r.State.Out() {
			entry.Trouble = r.State.Trouble()
		}
		var trail []Step
		for _, step := range m.journal.Trail(r) {
			trail = append(trail, Step(step))
		}
		report.Robots, report.Trails = append(report.Robots, entry), append(report.Trails, trail)
	}
	if w.Map == nil {
		return report
	}
	latest := w.Raster().Placement
	report.Swept, report.Sweepable = m.job.Swept(latest).Flags(), make([]bool, len(w.Map.Data))
	if w.ShowsJob() {
		b := m.job.Balance()
		raster.Fill(report.Sweepable, latest.Import(b.Job, b.Placement), true)
		report.SweptArea, report.JobArea = b.Area(b.Swept), b.Area(b.Job)
		report.SweptFraction, report.Shortfall = job.Share(report.SweptArea, report.JobArea), m.job.Shortfall(b)
		report.FloorArea, report.FloorFraction = b.Area(w.View.Mapped.Asked), m.job.FloorShare()
		report.Missed = floor.Pieces[planner.MissedArea](b.Placement, b.Losses, 1)
	}
	if plan := m.replanner.Plan; plan != nil {
		report.Plan, report.Options = new(*plan.Result), plan.View.Options
		report.Plan.Owner = latest.ImportLabels(plan.Result.Owner, plan.View.Mapped.Placement)
	}
	return report
}
