// Package obstacles keeps what the robots' local costmaps show and the map does not.
package obstacles

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

const (
	// misplaced is how far, in metres, a costmap may show another robot from where it really is.
	misplaced = 0.12
	leastRoom = 0.04
	// lasting is how long a pixel must be seen to be taken. Someone who walks by is gone sooner.
	lasting = 400 * time.Millisecond
	// recent is how long what was seen needs no second look.
	recent = 10 * time.Second
)

// Obstacles are pixels of the map.
type Obstacles struct {
	// Discs are the pixels that have lasted. The slice is replaced, never changed.
	Discs []world.Disc

	env   *env.Env
	world *world.World
	fleet *fleet.Fleet

	costmaps map[string]*msgs.OccupancyGrid
	on       raster.Placement
	seen     map[raster.Pixel]span
	// lookedAgain says that the fleet has had its one trip to see what has gone.
	lookedAgain bool
}

// span is from the first to the last time that a pixel was seen taken.
type span struct{ first, last time.Duration }

// New has seen nothing.
func New(e *env.Env, w *world.World, f *fleet.Fleet) *Obstacles {
	return &Obstacles{env: e, world: w, fleet: f, costmaps: map[string]*msgs.OccupancyGrid{}, seen: map[raster.Pixel]span{}}
}

// ReceiveUpdate takes a patch of a robot's last costmap.
func (o *Obstacles) ReceiveUpdate(r *fleet.Robot, tree *tf.Tree, update *msgs.OccupancyGridUpdate) error {
	last := o.costmaps[r.Name]
	if last == nil {
		return nil
	}
	grid, _ := gridmsg.ToGrid(last) // checked on arrival
	grid, err := gridmsg.Patched(grid, update)
	if err != nil {
		return err
	}
	return o.Receive(r, tree, gridmsg.FromGrid(last.Header, grid))
}

// Receive takes a robot's costmap, whose frame is in the given tree. Another follows soon, so one that cannot be placed is dropped.
func (o *Obstacles) Receive(r *fleet.Robot, tree *tf.Tree, message *msgs.OccupancyGrid) error {
	if _, err := gridmsg.ToGrid(message); err != nil {
		return err
	}
	o.costmaps[r.Name] = message
	frame, err := o.world.Locate(tree, message.Header)
	if err != nil || o.world.View == nil || !r.State.Available() {
		return nil
	}
	grid, err := gridmsg.ToGridIn(message, frame)
	if err != nil {
		return err
	}
	f, costmap := o.world.View.Mapped.Floor, gridmsg.Raster(grid)
	o.moveTo(f.Placement)
	o.clear(costmap, r.Place())
	o.mark(costmap, f, r)
	o.list()
	return nil
}

func (o *Obstacles) moveTo(p raster.Placement) {
	if p == o.on {
		return
	}
	onto, moved := o.on.Onto(p), map[raster.Pixel]span{}
	for pixel, seen := range o.seen {
		moved[onto(pixel)] = seen
	}
	o.on, o.seen = p, moved
}

func (o *Obstacles) mark(costmap *raster.Grid, f *floor.Floor, observer *fleet.Robot) {
	toWorld := costmap.ToWorld()
	_, body := motion.Radii(f.Spec.Footprint, o.env.Settings.Planner.RobotRadius)
	// Paths pass what lies within the margin of a wall. Anything further out would stop the robot, be it real or a wall misplaced.
	slack := max(o.env.Room, leastRoom) + f.Resolution/2
	for cell := range costmap.Mask(func(v int8) bool { return v == floor.Occupied }).Pixels() {
		place := toWorld(cell.Centre())
		pixel := raster.PixelAt(f.ToPixels(place))
		if !f.Free.Has(pixel) || f.Clearance(place, slack) < slack ||
			o.fleet.Any(func(r *fleet.Robot) bool { return r != observer && tracker.Near(r.Place(), place, body+misplaced) }) {
			continue
		}
		seen, known := o.seen[pixel]
		if seen.last = o.env.Now; !known {
			seen.first = o.env.Now
		}
		o.seen[pixel] = seen
	}
}

// clear drops the pixels that a robot can see to be free. A costmap also shows as free what is hidden from its sensors.
func (o *Obstacles) clear(costmap *raster.Grid, eye orb.Point) {
	taken, toWorld := costmap.Mask(func(v int8) bool { return v < 0 || v == floor.Occupied }), o.on.ToWorld()
	free := taken.Complement()
	maps.DeleteFunc(o.seen, func(pixel raster.Pixel, _ span) bool {
		place := toWorld(pixel.Centre())
		at := costmap.ToPixels(place)
		return free.Contains(raster.NewStroke(at, at, 1+o.on.Resolution/costmap.Resolution)) &&
			free.Contains(raster.NewStroke(costmap.ToPixels(eye), at, 0.75)) && !o.world.CrossesWall(eye, place)
	})
}

func (o *Obstacles) list() {
	var discs []world.Disc
	toWorld := o.on.ToWorld()
	for pixel, seen := range o.seen {
		if seen.last-seen.first >= lasting {
			discs = append(discs, world.Disc{Centre: toWorld(pixel.Centre())})
		}
	}
	slices.SortFunc(discs, func(a, b world.Disc) int {
		return cmp.Or(cmp.Compare(a.Centre[0], b.Centre[0]), cmp.Compare(a.Centre[1], b.Centre[1]))
	})
	o.Discs = discs
}

// LookAgain is Retry, once a job, and says whether it forgot anything.
func (o *Obstacles) LookAgain() bool {
	before := len(o.Discs)
	if !o.lookedAgain {
		o.Retry()
		o.lookedAgain = len(o.Discs) < before
	}
	return len(o.Discs) < before
}

// Retry forgets what has not been seen lately, so that a robot goes to find out whether it is still there.
func (o *Obstacles) Retry() {
	maps.DeleteFunc(o.seen, func(_ raster.Pixel, seen span) bool { return o.env.Now-seen.last > recent })
	o.lookedAgain = false
	o.list()
}
