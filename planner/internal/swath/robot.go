package swath

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
)

// The reasons for which a robot cannot be added.
var (
	ErrTouches = errors.New("the body touches an obstacle")
	ErrNoMove  = errors.New("no move fits")
	ErrNoTurn  = errors.New("there is no room to turn round")
)

// NoWayHome is the failure to draw the way to a robot's dock, although the lattice has one.
type NoWayHome struct{ Robot int }

func (*NoWayHome) Error() string { return "no way to the dock" }

// Robot is a member of a fleet.
type Robot struct {
	Start motion.Pose
	// Dock is nil if the path may end anywhere.
	Dock *orb.Point
	// Near is how far from there it may stay, if it has nothing else to do.
	Near float64
	// Pace is its speed, with charging allowed for. Busy is the distance that it drives before it is at Start.
	Pace, Busy float64
}

// Placed says what has become of a robot's start and dock.
type Placed struct {
	// Cramped says that the body is too near an obstacle at the start.
	Cramped bool
	// End is where the path will end, which is short of the dock if there is no way there. It is nil for an open path.
	End *orb.Point
	// Stays says that the robot cannot leave there again.
	Stays bool
}

type robot struct {
	Robot
	index  int
	region *steer.Region
	// home is nil for an open path.
	home   *way
	visits []visit
}

// Add places a robot. Where it starts or docks too near an obstacle, its body may give up its margin. At its start it may
// also be over an obstacle by up to some pixels, and is then led off without going deeper.
func (f *Fleet) Add(spec Robot, margin, over float64) (placed Placed, err error) {
	r := &robot{Robot: spec, index: len(f.robots)}
	berths := f.berthsAt(spec, margin)
	start := f.berth(spec.Start, 0, margin+over)
	if start == nil {
		return placed, ErrTouches
	}
	// A vehicle that has been stopped on a tight turn may need its margin to finish it.
	if r.region, err = f.regionFor(start, berths); err != nil {
		if start = f.berth(spec.Start, margin, margin+over); start != nil {
			r.region, err = f.regionFor(start, berths)
		}
	}
	if err != nil {
		return placed, err
	}
	r.visits, placed.Cramped = []visit{{way: start, parked: true}}, start.cramped
	if spec.Dock != nil {
		r.home, placed.Stays = f.home(r, berths)
		if r.home == nil {
			return placed, ErrNoTurn
		}
		placed.End = &r.home.Origin
	}
	r.region = f.enrol(r.region)
	f.robots = append(f.robots, r)
	return placed, nil
}

// regionFor is where a robot will work, if possible such that it can get to one of some berths.
func (f *Fleet) regionFor(start *way, berths []*way) (*steer.Region, error) {
	leaves := f.leave(&visit{way: start, parked: true})
	if !f.CanMove(leaves) {
		return nil, ErrNoMove
	}
	suits := func(g *steer.Region) bool {
		return len(berths) == 0 || slices.ContainsFunc(berths, func(w *way) bool { return g.Reaches(f.arrival(w)) })
	}
	if i := slices.IndexFunc(f.regions, func(g *steer.Region) bool { return g.Serves(leaves) && suits(g) }); i >= 0 {
		return f.regions[i], nil
	}
	if region := f.RegionFrom(leaves, suits); region != nil {
		return region, nil
	}
	return nil, ErrNoTurn
}

// enrol makes a region one of the fleet's, or gives the equal one that is.
func (f *Fleet) enrol(region *steer.Region) *steer.Region {
	if i := slices.IndexFunc(f.regions, region.Equal); i >= 0 {
		return f.regions[i]
	}
	f.regions, f.touched = append(f.regions, region), append(f.touched, region.Touches(f.reach))
	return region
}

// Suggest gives a start near another from which the vehicle can work, at least some distance from those taken if it can be.
func (f *Fleet) Suggest(near motion.Pose, taken []orb.Point, apart float64) (start motion.Pose, found bool) {
	parts := f.Space.Floor.Parts
	pixel, _ := f.Space.Floor.Foothold(near.At)
	i := slices.IndexFunc(f.regions, func(g *steer.Region) bool {
		some, _ := g.Nearest(near, func(orb.Point) bool { return true })
		return parts.At(raster.PixelAt(some.At)) == parts.At(pixel)
	})
	var region *steer.Region
	if i >= 0 {
		region = f.regions[i]
	} else if region = f.RegionAround(pixel); region == nil {
		return start, false
	}
	region = f.enrol(region)
	vacant := func(p orb.Point) bool {
		return !slices.ContainsFunc(taken, func(other orb.Point) bool { return planar.Distance(p, other) < apart })
	}
	// Where every heading will do, the way back is as easy as the way out.
	for _, allowed := range []func(orb.Point) bool{
		func(p orb.Point) bool { return f.Space.Slack(p) >= 0 && region.AnyYaw(raster.PixelAt(p)) && vacant(p) }, vacant, func(orb.Point) bool { return true },
	} {
		if start, found = region.Nearest(near, allowed); found {
			break
		}
	}
	return start, found
}

// berth is the way through a start or a dock, for a body that gives as few pixels as it must, from least to most.
// It is nil if the body does not fit there even then.
func (f *Fleet) berth(pose motion.Pose, least, most float64) *way {
	room, step := 4*f.Stride(), max(most/16, 0.25)
	space, loss := f.Space, least
	for ; ; loss = min(loss+step, most) {
		if loss > 0 {
			space = f.Space.Eased(pose.At, 2*room, loss)
		}
		if space.Fits(pose) {
			break
		}
		if loss >= most {
			return nil
		}
	}
	if loss > 0 {
		// A little more leaves room to turn away.
		loss = min(loss+step, most)
		space, f.Eased = f.Space.Eased(pose.At, 2*room, loss), f.Eased.Eased(pose.At, 2*room, loss)
	}
	w := f.wayThrough(space, pose, room, room)
	if w != nil {
		w.dock, w.cramped = true, loss > 0
	}
	return w
}

// berthsAt gives the ways on which a robot can drive up to its dock, best first: as it starts, the other way, and then across.
func (f *Fleet) berthsAt(r Robot, give float64) (berths []*way) {
	const turns = 16
	for _, give := range [2]float64{0, give} {
		for i := 0; i < turns && r.Dock != nil; i++ {
			yaw := r.Start.Yaw + math.Pi*float64(i%2) + 2*math.Pi/turns*float64((i/2+1)/2*(1-i/2%2*2))
			if w := f.berth(motion.Pose{At: *r.Dock, Yaw: yaw}, 0, give); w != nil && w.low <= -f.Stub && (give == 0 || w.cramped) {
				berths = append(berths, w)
			}
		}
		if r.Dock != nil && f.Space.Slack(*r.Dock) >= 0 || give == 0 && len(berths) == turns {
			break
		}
	}
	return berths
}

// docking is the visit that ends at a dock, as yet without a link.
func (f *Fleet) docking(home *way) visit { return visit{way: home, entry: -f.Stub} }

func (f *Fleet) arrival(home *way) *steer.End { return f.join(new(f.docking(home))) }

// home is the berth at which a robot ends: one that it can leave again if there is any, and else perhaps one short of its dock.
func (f *Fleet) home(r *robot, berths []*way) (home *way, stays bool) {
	for _, w := range berths {
		if !r.region.Reaches(f.arrival(w)) {
			continue
		}
		if r.region.Serves(f.leave(&visit{way: w, parked: true})) {
			return w, false
		}
		if home == nil {
			home = w
		}
	}
	if home != nil {
		return home, true
	}
	var tried []orb.Point
	for range 16 {
		pose, found := r.region.Nearest(motion.Pose{At: *r.Dock, Yaw: r.Start.Yaw}, func(p orb.Point) bool {
			return !slices.ContainsFunc(tried, func(q orb.Point) bool { return planar.Distance(p, q) < f.Stride() })
		})
		if w := f.berth(pose, 0, 0); found && w != nil && w.low <= -f.Stub && r.region.Reaches(f.arrival(w)) {
			return w, false
		}
		tried = append(tried, pose.At)
	}
	return nil, true
}

// tour is a robot's visits in one leg. The first is where it is parked, and the last keeps its exit.
type tour struct {
	robot  *robot
	visits []visit
}

func (r *robot) beginTour() *tour {
	last := r.visits[len(r.visits)-1]
	return &tour{r, []visit{{way: last.way, entry: last.exit, exit: last.exit, parked: true}}}
}

func (r *robot) endTour(t *tour, pass int) {
	for i, v := range t.visits {
		if v.pass = pass; i == 0 {
			r.visits[len(r.visits)-1].exit = v.exit
		} else {
			r.visits = append(r.visits, v)
		}
	}
}

// driven is the cost of what a robot has to drive so far.
func (r *robot) driven() float64 {
	cost := r.Busy
	for _, v := range r.visits {
		cost += v.link.Cost + v.exit - v.entry
	}
	return cost
}

// atHome says that a robot which has not moved yet need not move at all.
func (r *robot) atHome() bool {
	return len(r.visits) == 1 && r.Dock != nil && planar.Distance(*r.Dock, r.Start.At) < r.Near+1e-6
}
