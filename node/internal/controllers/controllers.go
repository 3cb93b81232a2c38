// Package controllers fits the mission to the Nav2 controllers that its robots have.
package controllers

import (
	"fmt"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Controllers keeps each robot's Controller and Limits, and the planner's options, in step with what the host has read.
type Controllers struct {
	// Given are the planner's options as the user set them.
	Given planner.Options

	env   *env.Env
	world *world.World
	fleet *fleet.Fleet
	// source is nil for a host that cannot read parameters.
	source nav2.Source
	// advised is what each robot's advice was last worked out from, and said holds the lines that have been logged.
	advised map[string]basis
	said    map[string]bool
}

type basis struct {
	profile nav2.Profile
	options planner.Options
	drives  bool
}

// New takes the options that are in the settings now as given.
func New(e *env.Env, w *world.World, f *fleet.Fleet) *Controllers {
	source, _ := e.Host.(nav2.Source)
	return &Controllers{Given: e.Settings.Planner, env: e, world: w, fleet: f, source: source, advised: map[string]basis{}, said: map[string]bool{}}
}

// Fit applies what is known, and says whether that changed anything that a plan depends on.
func (c *Controllers) Fit() (changed bool) {
	s := &c.env.Settings
	if c.env.Room = c.Given.Margin; c.source == nil {
		return false
	}
	profiles := make([]nav2.Profile, len(c.fleet.Robots))
	for i, r := range c.fleet.Robots {
		// What was read stays good while a server is down.
		parameters, pending := c.source.Controller(r.Name)
		if parameters != nil {
			r.Controller = nav2.Read(parameters, s.ControllerID, s.GoalCheckerID)
		}
		profiles[i], r.ControllerPending = r.Controller, pending && s.FollowPath && !r.Controller.Known()
		if limits := r.Controller.Complete(s.Limits(i)).Or(motion.Limits{Speed: 1}); limits != r.Limits {
			r.Limits, changed = limits, true
		}
		c.advise(r)
	}
	if c.world.Map == nil {
		return changed
	}
	fitted := nav2.Fit(c.Given, c.source.BodyGiven(), c.world.Map.Resolution, profiles...)
	if fitted.Footprint != "" {
		if (fitted.Footprint != s.Planner.Footprint || fitted.Margin != s.Planner.Margin) && fitted.Margin != c.Given.Margin {
			c.env.Infof("to suit Nav2's footprint and costmap, the body is %s and paths keep %g m beyond it", fitted.Footprint, fitted.Margin)
		}
	} else if body := [2]float64{fitted.RobotRadius, fitted.Margin}; body != [2]float64{s.Planner.RobotRadius, s.Planner.Margin} &&
		body != [2]float64{c.Given.RobotRadius, c.Given.Margin} {
		c.env.Infof("to suit Nav2's footprint and costmap, the body's radius is %g m and paths keep %g m beyond it", fitted.RobotRadius, fitted.Margin)
	}
	if fitted.TurningRadius != s.Planner.TurningRadius && fitted.TurningRadius != c.Given.TurningRadius {
		c.env.Infof("to leave the controller some steering, turns are no tighter than %.3g m", fitted.TurningRadius)
	}
	changed, s.Planner = changed || fitted != s.Planner, fitted
	return changed
}

// advise says each thing once, for the first robot that it is true of.
func (c *Controllers) advise(r *fleet.Robot) {
	now := basis{r.Controller, c.Given, c.env.Settings.FollowPath}
	if r.ControllerPending || c.advised[r.Name] == now {
		return
	}
	c.advised[r.Name] = now
	lines := nav2.Advise(r.Controller, c.Given)
	if !r.Controller.Known() && now.drives {
		lines = append(lines, "its controller_server gives no parameters, so it gets one straight leg at a time and may stop short of corners; set nav2_params")
	}
	if radius := r.Controller.Radius; c.source.BodyGiven() && c.Given.Footprint == "" && radius > c.Given.RobotRadius+1e-6 {
		lines = append(lines, fmt.Sprintf("robot_radius is %g, but Nav2's footprint needs %.3g; use that, or leave it unset", c.Given.RobotRadius, radius))
	}
	for _, line := range lines {
		if !c.said[line] {
			c.said[line] = true
			c.env.Warnf("%s: %s", r.Name, line)
		}
	}
}
