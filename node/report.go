package node

import (
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

// Report is a mission so far. Do not change what it points to.
type Report struct {
	// Map is the latest map, in Frame, or nil. Keepout and Zone are nil when there are none.
	Map, Keepout *planner.Grid
	Zone         orb.MultiPolygon
	Frame        string
	Options      planner.Options

	// Plan is the last plan, or nil. Its Owner is on Map.
	Plan *planner.Result
	// Replans lists the plans that took effect, the first included, up to the last 10,000.
	Replans []Replan

	// Swept and Sweepable hold one flag a pixel of Map.
	Swept, Sweepable []bool
	// SweptArea is the square metres of sweepable floor that the robots drove over, and SweptFraction their share.
	SweptArea, SweptFraction float64
	Robots                   []RobotReport

	// Done says that every robot still at work has finished and nothing is worth going back for.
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
}

// Report takes time in proportion to the map's size.
func (m *Mission) Report() Report {
	f := &m.floor
	report := Report{
		Map: f.grid, Keepout: f.keepout, Zone: m.zone(), Frame: f.frame, Options: m.settings.Planner,
		Replans: slices.Clone(m.replans), Waiting: m.waitingFor(), Failure: m.planning.failure,
	}
	for _, r := range m.robots {
		entry := RobotReport{r.name, r.driven, r.doneBefore + r.progress + r.left(), string(r.trouble)}
		if r.underway {
			entry.Driven += r.strideLength()
		}
		report.Robots = append(report.Robots, entry)
	}
	if f.grid == nil {
		return report
	}
	report.Swept, report.Sweepable = survey.Flags(m.swept.On(f.grid)), make([]bool, len(f.grid.Data))
	if f.survey != nil {
		survey.Fill(report.Sweepable, survey.Move(f.survey.Sweepable, f.survey.Map, f.grid), true)
	}
	done, all := m.areas()
	report.SweptArea, report.SweptFraction = done, share(done, all)
	if m.plan != nil {
		report.Plan, report.Done = new(*m.plan.result), m.plan.done
		report.Options = m.plan.survey.Options
		report.Plan.Owner = survey.MoveLabels(report.Plan.Owner, m.plan.survey.Map, f.grid)
	}
	return report
}
