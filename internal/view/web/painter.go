package web

import (
	"math"
	"slices"
	"strconv"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// The parts that only a mission has.
const (
	partFleet = "fleet"
	partPoses = "poses"
	partSwept = "swept"
	partLog   = "log"
)

// floorBudget is the bytes that a map which keeps changing may cost for each sight. It is shown less often instead.
const floorBudget = 5000

// Painter turns one mission's sights into parts, and works only on what has changed.
type Painter struct {
	stage  Stage
	layers Layers
	last   Sight
	// shown is the sight whose map is on the stage, and floorDebt what that has yet to pay off of its size.
	shown     Sight
	floorDebt int
	swept     sweptFloor
	// linesShown counts the lines in the log's part.
	linesShown int
}

// NewPainter takes the layers that a mission does not tell of: its terrain, boundary and exclusions.
func NewPainter(stage Stage, layers Layers) *Painter { return &Painter{stage: stage, layers: layers} }

// Paint brings the stage up to a sight.
func (p *Painter) Paint(s Sight) {
	p.paintFloor(s)
	p.layers.Zone = s.Zone
	ShowAreas(p.stage, p.layers)
	ShowBody(p.stage, s.Options)
	if s.Plan != p.last.Plan {
		ShowPlan(p.stage, s.Plan, s.Options)
	}
	if s.left != nil && s.left != p.last.left {
		showMissed(p.stage, *s.left, true)
	} else if s.left == nil && p.last.left != nil && s.Plan != nil {
		showMissed(p.stage, s.Plan.Missed, false)
	}
	if s.diagnostics != p.last.diagnostics || s.Paused != p.last.Paused || !slices.Equal(s.Robots, p.last.Robots) {
		p.stage.Set(partFleet, newFleetPart(s))
	}
	p.stage.Set(partPoses, posesPart(s.Poses))
	if p.swept.follow(s.Poses); s.covered != p.last.covered {
		p.swept.paint(p.stage, s.covered, s.Options.ToolWidth)
	}
	p.paintLog(s)
	p.last = s
}

func (p *Painter) paintFloor(s Sight) {
	if p.floorDebt = max(p.floorDebt-floorBudget, 0); p.floorDebt > 0 || s.Map == nil {
		return
	}
	if !sameGrid(s.Map, p.shown.Map) || !sameGrid(s.Keepout, p.shown.Keepout) || gridmsg.Legend(s.Options) != gridmsg.Legend(p.shown.Options) {
		p.layers.Map, p.layers.Keepout = s.Map, s.Keepout
		p.floorDebt = ShowFloor(p.stage, p.layers, s.Options)
	}
	p.shown = s
}

func sameGrid(a, b *planner.Grid) bool {
	return a == b || a != nil && b != nil && gridmsg.Raster(a).Placement == gridmsg.Raster(b).Placement && slices.Equal(a.Data, b.Data)
}

func (p *Painter) paintLog(s Sight) {
	switch fresh := s.logged - p.last.logged; {
	case fresh == 0:
	case p.linesShown == 0 || p.linesShown+fresh > 2*mostLines || fresh > len(s.lines):
		p.stage.Set(partLog, s.lines)
		p.linesShown = len(s.lines)
	default:
		p.stage.Add(partLog, s.lines[len(s.lines)-fresh:])
		p.linesShown += fresh
	}
}

// posesPart holds millimetres and hundredths of a radian.
func posesPart(poses []*planner.Pose) []*[3]int64 {
	part := make([]*[3]int64, len(poses))
	for i, pose := range poses {
		if pose != nil {
			part[i] = &[3]int64{millimetres(pose.X), millimetres(pose.Y), int64(math.Round(100 * pose.Yaw))}
		}
	}
	return part
}

// status is a job's or a robot's entry on /diagnostics.
type status struct {
	Name     string   `json:"name,omitempty"`
	State    string   `json:"state"`
	Message  string   `json:"message"`
	Level    int      `json:"level,omitempty"`
	Done     float64  `json:"done"`
	TimeLeft float64  `json:"timeLeft"`
	Charge   *float64 `json:"charge,omitempty"`
}

type fleetPart struct {
	status
	Paused    bool     `json:"paused"`
	Outcome   string   `json:"outcome"`
	SweptArea float64  `json:"sweptArea"`
	JobArea   float64  `json:"jobArea"`
	Plans     float64  `json:"plans"`
	Robots    []status `json:"robots"`
}

func newFleetPart(s Sight) fleetPart {
	// The job's own entry has no hardware.
	entries := map[string]entry{}
	if s.diagnostics != nil {
		for _, e := range s.diagnostics.Status {
			entries[e.HardwareID] = entry(e)
		}
	}
	job := entries[""]
	part := fleetPart{
		status: job.status(""), Paused: s.Paused, Outcome: job.text("outcome"), Robots: []status{},
		SweptArea: job.number("swept_area"), JobArea: job.number("sweepable_area"), Plans: job.number("plans"),
	}
	for _, name := range s.Robots {
		part.Robots = append(part.Robots, entries[name].status(name))
	}
	return part
}

type entry msgs.DiagnosticStatus

func (e entry) status(name string) status {
	s := status{Name: name, State: e.text("state"), Message: e.Message, Level: int(e.Level), Done: e.number("share_done"), TimeLeft: e.number("time_left")}
	if e.text("charge") != "" {
		s.Charge = new(e.number("charge"))
	}
	return s
}

func (e entry) text(key string) string {
	if at := slices.IndexFunc(e.Values, func(pair msgs.KeyValue) bool { return pair.Key == key }); at >= 0 {
		return e.Values[at].Value
	}
	return ""
}

// number is 0 for what is absent or not finite.
func (e entry) number(key string) float64 {
	value, _ := strconv.ParseFloat(e.text(key), 64)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	return value
}
