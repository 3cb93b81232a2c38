package web

import (
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// mostLines is how much of the log the page keeps at least.
const mostLines = 200

// Sight is a mission at one moment. It shares nothing that changes, so another goroutine may paint it.
type Sight struct {
	node.Glance
	covered     *msgs.OccupancyGrid
	diagnostics *msgs.DiagnosticArray
	// left is the floor that a job has ended without, or nil while it goes on.
	left *[]planner.MissedArea
	// lines are the last of the log, and logged counts all that there have been.
	lines  []logLine
	logged int
}

type logLine struct {
	At    float64 `json:"at"`
	Level uint8   `json:"level"`
	Text  string  `json:"text"`
}

// Lookout gathers a Sight on the mission's own goroutine, and only keeps pointers. The zero value is ready.
type Lookout struct{ sight Sight }

// Hear takes a message that the mission has published.
func (l *Lookout) Hear(topic string, message msgs.Message) {
	switch topic {
	case "~/covered":
		l.sight.covered, _ = message.(*msgs.OccupancyGrid)
	case "/diagnostics":
		l.sight.diagnostics, _ = message.(*msgs.DiagnosticArray)
	}
}

// Log takes a line of the mission's log, with its time in seconds.
func (l *Lookout) Log(at float64, level uint8, text string) {
	// Earlier sights never see an append, as it lies beyond their ends.
	kept := l.sight.lines[max(len(l.sight.lines)+1-mostLines, 0):]
	l.sight.lines, l.sight.logged = append(kept, logLine{at, level, text}), l.sight.logged+1
}

// Look is quick, but for once at the end of each job.
func (l *Lookout) Look(mission *node.Mission) Sight {
	if l.sight.Glance = mission.Glance(); !mission.Done() {
		l.sight.left = nil
	} else if l.sight.left == nil {
		l.sight.left = new(mission.Report().Missed)
	}
	return l.sight
}
