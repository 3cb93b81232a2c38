// Package tool tells each robot when to run its brush or blade.
package tool

import (
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
)

// briefWait is one for which the tool is not worth stopping.
const briefWait = 2 * time.Second

// Switches publishes ROBOT/tool whenever it changes.
type Switches struct {
	env      *env.Env
	switches map[*fleet.Robot]*toggle
}

type toggle struct {
	on      bool
	waiting env.Debounce
}

// New has published nothing.
func New(e *env.Env) *Switches { return &Switches{e, map[*fleet.Robot]*toggle{}} }

// Tick runs the tool of each robot that is driving a stretch to be swept, or is about to.
func (s *Switches) Tick(robots []*fleet.Robot, paused bool) {
	for _, r := range robots {
		t, known := s.switches[r]
		if !known {
			t = new(toggle)
			s.switches[r] = t
		}
		waits := t.waiting.Lasted(r.State == state.Held, s.env.Now, briefWait)
		drives := r.Underway && !paused && !r.Charging && (r.State == state.Working || r.State == state.Held && t.on && !waits)
		on := drives && slices.ContainsFunc(r.Itinerary().Sweeping, func(stretch [2]float64) bool {
			return r.Progress >= stretch[0]-tracker.PoseSlack && r.Progress <= stretch[1]+tracker.PoseSlack
		})
		if !known || on != t.on {
			t.on = on
			s.publish(r, on)
		}
	}
}

// Dismiss stops a robot's tool and forgets the robot.
func (s *Switches) Dismiss(r *fleet.Robot) {
	if t := s.switches[r]; t != nil && t.on {
		s.publish(r, false)
	}
	delete(s.switches, r)
}

func (s *Switches) publish(r *fleet.Robot, on bool) {
	s.env.Publish(r.Name+"/tool", &msgs.Bool{Data: on}, true)
}
