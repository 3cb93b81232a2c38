// Package envtest lets a test run one part of a mission alone.
package envtest

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/planner"
)

// Env runs tasks inline, keeps the warnings and drops what is published.
type Env struct {
	*env.Env
	Warnings []string
}

type host struct{ env *Env }

// New has settings for robots a and b that stream their poses.
func New() *Env {
	e := &Env{Env: &env.Env{Settings: settings.Mission{
		Planner: planner.DefaultOptions(), Robots: []string{"a", "b"}, PoseSource: settings.SourcePose, MaxSpeed: 2, StrayDistance: 1,
		SilenceTimeout: 5 * time.Second, StuckTimeout: 30 * time.Second, MinArea: 0.25, PathSpacing: 0.1, SectionLength: 20, SectionClearance: 0.5,
	}}}
	e.Host, e.Settings.Planner.Effort = host{e}, planner.EffortFast
	e.SetHostTime(time.Unix(1000, 0))
	return e
}

// Wait lets time pass.
func (e *Env) Wait(span time.Duration) { e.SetHostTime(e.Stamp().Add(span)) }

// Hall is free floor from the origin, at ten pixels a metre.
func Hall(width, height int) *planner.Grid {
	return &planner.Grid{Width: 10 * width, Height: 10 * height, Resolution: 0.1, Data: make([]int8, 100*width*height)}
}

func (h host) Log(level uint8, text string) {
	if level >= env.Warn {
		h.env.Warnings = append(h.env.Warnings, text)
	}
}
func (host) Publish(string, msgs.Message, bool) {}
func (host) Run(job func())                     { job() }
