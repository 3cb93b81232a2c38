// Package fleet keeps the robots, and says which of them can be counted on.
package fleet

import (
	"fmt"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/state"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

// Fleet is the robots, in the order of the settings.
type Fleet struct {
	Robots []*Robot
	// Revision counts the changes that make a plan in the making out of date.
	Revision int

	env    *env.Env
	ground tracker.Ground
	isFree func(orb.Point) bool
	// docks outlive their robots' membership.
	docks map[string]orb.Point
}

// New has no robots. Those that join later get the docks that are known by their names.
func New(e *env.Env, ground tracker.Ground, isFree func(orb.Point) bool, docks map[string]orb.Point) *Fleet {
	if docks == nil {
		docks = map[string]orb.Point{}
	}
	return &Fleet{env: e, ground: ground, isFree: isFree, docks: docks}
}

// DefaultNames are those of a fleet that has been given none.
func DefaultNames(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprintf("robot%d", i+1)
	}
	return names
}

// SetMembers makes the fleet the named robots, keeping what is known of those that stay, and lists those that leave.
func (f *Fleet) SetMembers(names []string) (left []*Robot) {
	docks, members := f.Docks(), make([]*Robot, len(names))
	for i, name := range names {
		if members[i] = f.Named(name); members[i] == nil {
			members[i] = &Robot{Name: name, State: state.Unlocated, Track: tracker.NewTrack(f.env, f.ground), env: f.env}
			if dock, known := docks[name]; known {
				members[i].Dock = &dock
			}
		}
		members[i].Limits = f.env.Settings.Limits(i).Or(motion.Limits{Speed: 1})
		members[i].Battery.Stated, members[i].Battery.ChargeTime = f.env.Settings.Battery(i)
	}
	left = slices.DeleteFunc(slices.Clone(f.Robots), func(r *Robot) bool { return slices.Contains(members, r) })
	f.Robots = members
	return left
}

// Named finds a robot, or returns nil.
func (f *Fleet) Named(name string) *Robot {
	if i := slices.IndexFunc(f.Robots, func(r *Robot) bool { return r.Name == name }); i >= 0 {
		return f.Robots[i]
	}
	return nil
}

// Docks holds those of all robots that have ever set off, by name. It only grows, and belongs to the fleet.
func (f *Fleet) Docks() map[string]orb.Point {
	for _, r := range f.Robots {
		if r.Dock != nil {
			f.docks[r.Name] = *r.Dock
		}
	}
	return f.docks
}

// Observe takes in a robot's pose in the map's frame.
func (f *Fleet) Observe(r *Robot, pose planner.Pose, stamp time.Time) {
	step := r.Observe(pose, stamp, r.Speed, &r.Course)
	if step == tracker.Jumped {
		f.env.Throttled(env.Warn, r.Name+" jump",
			"the pose of %s jumped, which sweeps nothing; if it really drove there, send poses more often or raise max_speed", r.Name)
	}
	if step != tracker.Drove {
		f.Revision++
	}
	r.State.Fire(state.Locate)
	r.Advance()
}

// Any says whether some robot passes a test.
func (f *Fleet) Any(test func(*Robot) bool) bool { return slices.ContainsFunc(f.Robots, test) }

// AnyUnderway says that work has begun.
func (f *Fleet) AnyUnderway() bool { return f.Any(func(r *Robot) bool { return r.Underway }) }

// AnyAvailable says that some robot can be given work.
func (f *Fleet) AnyAvailable() bool { return f.Any(func(r *Robot) bool { return r.State.Available() }) }

// Occupies says that a robot at work is inside a disc, and so could not be planned for if that were an obstacle.
func (f *Fleet) Occupies(disc world.Disc) bool {
	return f.Any(func(r *Robot) bool { return r.State.Available() && tracker.Near(r.Place(), disc.Centre, disc.Radius) })
}

// Scene places the robots, with those that are out as obstacles. While all are out, none is in another's way.
func (f *Fleet) Scene() (scene world.Scene) {
	// A robot rolls on a little after its last pose.
	_, body := motion.Radii(f.env.Settings.Planner.Footprint, f.env.Settings.Planner.RobotRadius)
	anyAvailable := f.AnyAvailable()
	radius := body + min(0.1, body/2)
	for _, r := range f.Robots {
		if r.State == state.Unlocated {
			continue
		}
		scene.Fleet = append(scene.Fleet, r.Place())
		if disc := (world.Disc{Centre: r.parkedAt, Radius: radius}); r.State.Available() || !anyAvailable {
			scene.Working = append(scene.Working, r.Place())
		} else if !f.Occupies(disc) {
			scene.Obstacles = append(scene.Obstacles, disc)
		}
	}
	return scene
}
