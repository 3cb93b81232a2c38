// Package reportfile writes the report of a job as JSON. docs/report.md describes the format.
package reportfile

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// The values of Report.Outcome.
const (
	Complete   = "complete"
	Incomplete = "incomplete"
	Unfinished = "unfinished"
)

// Report is the content of a report file.
type Report struct {
	Format  int    `json:"format"`
	FrameID string `json:"frame_id"`
	Outcome string `json:"outcome"`
	// Warnings hold the Verdict if the outcome is not Complete, and a line for each robot that is not where it should be.
	Warnings      []string           `json:"warnings"`
	Seconds       float64            `json:"seconds"`
	JobArea       float64            `json:"job_area"`
	SweptArea     float64            `json:"swept_area"`
	MissedArea    float64            `json:"missed_area"`
	SweptFraction float64            `json:"swept_fraction"`
	FloorFraction float64            `json:"floor_fraction"`
	ByReason      map[string]float64 `json:"missed_by_reason"`
	Robots        []Robot            `json:"robots"`
	Rooms         []Room             `json:"rooms,omitempty"`
	// Elsewhere is what lies in none of the Rooms, if there are any.
	Elsewhere *Room             `json:"elsewhere,omitempty"`
	Incidents []Incident        `json:"incidents"`
	Plans     []Plan            `json:"plans"`
	Missed    []planfile.Missed `json:"missed"`

	// Sweepers holds, for each pixel of the map, the index of the robot that swept it first, or -1.
	Sweepers []int16 `json:"-"`
}

// Robot is one robot's part.
type Robot struct {
	Name   string  `json:"name"`
	State  string  `json:"state"`
	Driven float64 `json:"driven"`
	// SweptArea is the floor that it was the first to sweep.
	SweptArea float64 `json:"swept_area"`
	Seconds   float64 `json:"seconds"`
	Recharges int     `json:"recharges"`
	Incidents int     `json:"incidents"`
}

// Incident is a robot's dropping out of the work, or ending away from its dock.
type Incident struct {
	At float64 `json:"at"`
	// Until is nil if it lasted to the end.
	Until *float64  `json:"until"`
	Robot string    `json:"robot"`
	What  string    `json:"what"`
	Place orb.Point `json:"place"`
	Room  string    `json:"room,omitempty"`
}

// Plan is a plan that took effect.
type Plan struct {
	At    float64 `json:"at"`
	Cause string  `json:"cause"`
	Area  float64 `json:"area"`
}

// Verdict gives how a job stands, as a word for programs and as a phrase to follow "the job".
func Verdict(job node.Report) (outcome, phrase string) {
	switch {
	case !job.Done:
		return Unfinished, "is not done: " + cmp.Or(job.Failure, job.Shortfall, "robots still had paths to drive")
	case job.Shortfall != "":
		return Incomplete, "ended with floor left: " + job.Shortfall
	}
	return Complete, "is done"
}

// Trouble says what is wrong with a robot, to follow its name, or is empty.
func Trouble(r node.RobotReport) string {
	if r.State == "stranded" {
		return "is away from its dock"
	}
	return r.Trouble
}

// New puts the report of a run from start to end in the file's form. It goes room by room too, if given any.
func New(job node.Report, start, end time.Time, list ...rooms.Room) *Report {
	since := func(at time.Time) float64 { return planfile.Figure(max(at.Sub(start).Seconds(), 0)) }
	r := &Report{
		Format: 1, FrameID: job.Frame, Seconds: end.Sub(start).Seconds(), Warnings: []string{}, Incidents: []Incident{}, ByReason: map[string]float64{},
		JobArea: planfile.Figure(job.JobArea), SweptArea: planfile.Figure(job.SweptArea),
		MissedArea: planfile.Figure(job.JobArea - job.SweptArea), SweptFraction: planfile.Figure(job.SweptFraction),
		FloorFraction: planfile.Figure(job.FloorFraction),
		Missed:        planfile.New(&planner.Result{Missed: job.Missed}, job.Options, job.Frame).Summary.Missed,
	}
	var phrase string
	if r.Outcome, phrase = Verdict(job); r.Outcome != Complete {
		r.Warnings = append(r.Warnings, "the job "+phrase)
	}
	for _, missed := range r.Missed {
		r.ByReason[missed.Reason] = planfile.Figure(r.ByReason[missed.Reason] + missed.Area)
	}
	incidents := map[string]int{}
	for _, incident := range job.Incidents {
		entry := Incident{At: since(incident.At), Robot: incident.Robot, What: incident.What}
		if entry.Place = (orb.Point{planfile.Figure(incident.Place[0]), planfile.Figure(incident.Place[1])}); !incident.Until.IsZero() {
			entry.Until = new(since(incident.Until))
		}
		r.Incidents = append(r.Incidents, entry)
		incidents[incident.Robot]++
	}
	for i, robot := range job.Robots {
		driven, worked := effort(robot, job.Trails[i])
		r.Robots = append(r.Robots, Robot{
			Name: robot.Name, State: robot.State, Driven: planfile.Figure(driven), Seconds: planfile.Figure(worked),
			Recharges: robot.Recharges, Incidents: incidents[robot.Name],
		})
		if trouble := Trouble(robot); trouble != "" {
			r.Warnings = append(r.Warnings, robot.Name+" "+trouble)
		}
	}
	for _, plan := range job.Replans {
		r.Plans = append(r.Plans, Plan{since(plan.At), plan.Cause, planfile.Figure(plan.Area)})
	}
	if job.Map != nil {
		r.creditRobots(job)
		r.addRooms(job, list)
	}
	return r
}

// Save replaces the file at path, atomically.
func (r *Report) Save(path string) error {
	compact, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, planfile.LayOut(compact))
}
