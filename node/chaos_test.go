package node_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// chaos throws events at a mission in any order, with jobs that end at any time.
type chaos struct {
	*rig
	random *rand.Rand
	paused bool
	// open holds the goals that have neither ended nor been cancelled, by robot.
	open map[string]node.Goal
}

func (c *chaos) place() orb.Point {
	return orb.Point{7*c.random.Float64() - 0.5, 4 * c.random.Float64()}
}

func (c *chaos) reconfigure() {
	switch s := &c.settings; c.random.IntN(4) {
	case 0:
		s.FollowPath = c.random.IntN(4) > 0
	case 1:
		s.Robots = []string{"a", "b", "c"}[c.random.IntN(2) : 2+c.random.IntN(2)]
	case 2:
		s.Planner.Open = !s.Planner.Open
	case 3:
		s.Planner.Schedule = c.random.IntN(3) == 0
	}
	if err := c.Configure(c.now, c.settings); err != nil {
		c.Fatal(err)
	}
}

func (c *chaos) act() {
	name := c.settings.Robots[c.random.IntN(len(c.settings.Robots))]
	goal, busy := c.open[name]
	switch event := c.random.IntN(30); {
	case event == 0:
		g := hall(4+float64(c.random.IntN(3)), 4, c.place().Bound().Pad(c.random.Float64()))
		g.Origin.X -= 0.13 * float64(c.random.IntN(2))
		c.sendMap(g)
	case event == 1:
		c.send("~/zone", polygon("map", c.place(), c.place(), c.place()))
	case event == 2:
		command := []string{"replan", "pause", "resume", "resume", "reset"}[c.random.IntN(5)]
		c.paused = command == "pause" || c.paused && command != "resume"
		c.command(command)
	case event == 3:
		c.reconfigure()
	case event == 4:
		delete(c.streamed, name)
	case event <= 6:
		c.streamed[name] = c.place()
	case event == 7:
		c.now = c.now.Add(time.Duration(c.random.IntN(20)-10) * time.Second)
	case event <= 14 && busy:
		way := polyline.NewRoute(lineOf(goal.Path))
		c.streamed[name] = way.At(min(way.Length(), 0.6))
		delete(c.open, name)
		c.GoalEnded(c.now, goal.ID, node.GoalOutcome(max(c.random.IntN(7)-3, 0)), "")
	case event <= 22:
		c.runJobs()
	}
}

func (c *chaos) checkGoals() {
	for _, goal := range c.cancelled {
		if c.open[goal.Robot].ID == goal.ID {
			delete(c.open, goal.Robot)
		}
	}
	for _, goal := range c.goals {
		if _, busy := c.open[goal.Robot]; busy || c.paused || !c.settings.FollowPath || len(goal.Path.Poses) < 2 {
			c.Fatalf("a goal of %d poses for %s; busy %v, paused %v", len(goal.Path.Poses), goal.Robot, busy, c.paused)
		}
		c.open[goal.Robot] = goal
	}
	for name := range c.open {
		if c.paused || !c.settings.FollowPath || !slices.Contains(c.settings.Robots, name) {
			c.Fatalf("the goal of %s was left running", name)
		}
	}
	c.goals, c.cancelled = nil, nil
}

func TestAnyOrderOfEventsKeepsGoalsSaneAndEndsInAPlan(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := startPair(t, followPath, func(s *node.Settings) { s.Planner.Effort, s.Planner.ToolWidth = planner.EffortNone, 0.8 })
			c := &chaos{rig: r, random: rand.New(rand.NewPCG(seed, 0)), open: map[string]node.Goal{}}
			r.deferJobs = true
			for range 2000 {
				c.checkGoals()
				c.act()
				r.wait(tick)
			}

			r.deferJobs, r.settings.Robots, r.settings.FollowPath = false, []string{"a", "b"}, false
			if err := r.Configure(r.now, r.settings); err != nil {
				t.Fatal(err)
			}
			r.runJobs()
			r.sendMap(hall(6, 4))
			r.send("~/zone", polygon(""))
			r.streamed = map[string]orb.Point{"a": {1, 1}, "b": {5, 3}}
			r.wait(time.Second)
			r.command("reset")
			r.wait(5 * time.Second)
			if r.planned(box(0, 0, 6, 4), "a", "b") < 0.9 {
				t.Errorf("calm input did not bring a whole plan; the log ends %q", r.lines[len(r.lines)-8:])
			}
		})
	}
}
