// Package swath makes paths for vehicles, which cannot follow a walk from cell to cell. It takes the lanes and their
// shares from the cell graph, adds headlands along the walls, puts them in an order that suits the turns, and has package
// steer join them. Every change keeps the paths drivable. Lengths and costs are in pixels; docs/vehicles.md has the method.
package swath

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/lattice"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

// Spec is what all the legs of a job have in common.
type Spec struct {
	*steer.Roadmap
	Lanes *lattice.Lattice
	// Power is the p of the p-norm of the robots' times that is minimised.
	Power float64
	// Effort scales the search for an order, and is 1 as a rule.
	Effort float64
	Seed   uint64
}

// Walls says when the walls are followed.
type Walls int

// Unless the walls come first or last, they are followed where and when that pays.
const (
	WallsAnyTime Walls = iota
	WallsFirst
	WallsLast
)

// Leg is floor that the fleet sweeps after that of the legs before.
type Leg struct {
	Pending *raster.Mask
	// Whole is the number of pixels of which a small share may be left.
	Whole int
	// Graph gives the lanes' directions. Owner and Walks are a solution on it, from which the shares and their order start.
	Graph *cellgraph.Graph
	Owner []int32
	Walks []cellgraph.Walk
	// KeepShares forbids moving lanes from one robot to another.
	KeepShares bool
	Walls      Walls
	// Repeats says that the leg begins a further pass, and Last that the robots go to their docks after it.
	Repeats, Last bool
}

// Fleet is some robots, and what they are to drive so far.
type Fleet struct {
	Spec
	robots  []*robot
	regions []*steer.Region
	// touched holds the floor that the tool can get at in each region.
	touched []*raster.Mask
	random  *rand.Rand
	// due holds the floor of each pass so far.
	due []*raster.Mask
	// reach is the tool's radius.
	reach float64
}

// New has no robots yet.
func New(spec Spec) *Fleet {
	return &Fleet{Spec: spec, random: rand.New(rand.NewPCG(spec.Seed, 0)), reach: spec.Pitch/2 + floor.SweepSlack}
}

// Touched is the floor that some robot's tool can get at, in a place that the robot can leave again.
func (f *Fleet) Touched() *raster.Mask {
	all := f.Space.Floor.NewMask()
	for _, touched := range f.touched {
		all = all.Union(touched)
	}
	return all
}

// Sweep adds a leg to the paths. Once ctx has ended it only does what it must for them to be whole.
func (f *Fleet) Sweep(ctx context.Context, leg Leg) error {
	if leg.Repeats || f.due == nil {
		f.due = append(f.due, f.Space.Floor.NewMask())
	}
	pass := len(f.due) - 1
	f.due[pass] = f.due[pass].Union(leg.Pending)
	pending := leg.Pending
	for i, region := range f.regions {
		c := &crew{Fleet: f, Leg: leg, region: region, wanted: pending, touched: f.touched[i].Dilated(f.Pitch / 2)}
		for _, r := range f.robots {
			if r.region == region {
				c.tours = append(c.tours, r.beginTour())
			}
		}
		if len(c.tours) == 0 {
			continue
		}
		if err := c.sweep(ctx); err != nil {
			return err
		}
		for _, t := range c.tours {
			t.robot.endTour(t, pass)
		}
		pending = c.tally.Unswept
	}
	return nil
}

// Courses gives each robot's path. The batteries must have been seen to.
func (f *Fleet) Courses() []trips.Course {
	courses := make([]trips.Course, len(f.robots))
	for i, r := range f.robots {
		c, from := &courses[i], 0
		c.Path = orb.LineString{r.visits[0].At(0)}
		// A point that has a number must stay, even on a straight.
		for k, v := range r.visits {
			for len(c.Repeats) < v.pass {
				from = len(c.Path) - 1
				c.Repeats = append(c.Repeats, from)
			}
			if v.recharges && k < len(r.visits)-1 {
				// The robot recharges at the dock itself, although it may then drive straight on.
				docking := v
				docking.exit = 0
				c.Path = append(c.Path[:from], docking.extend(c.Path[from:])...)
				from, v.link.Path = len(c.Path)-1, nil
				c.Recharges = append(c.Recharges, from)
			}
			c.Path = append(c.Path[:from], v.extend(c.Path[from:])...)
		}
		for len(c.Repeats) < len(f.due)-1 {
			c.Repeats = append(c.Repeats, len(c.Path)-1)
		}
	}
	return courses
}

// Ways yields what the robots drive in the first pass, each with its robot's index: all the lanes, and then the rest.
func (f *Fleet) Ways() iter.Seq2[int, orb.LineString] {
	return func(yield func(int, orb.LineString) bool) {
		for _, lanes := range [2]bool{true, false} {
			for i, r := range f.robots {
				for _, v := range r.visits {
					if v.pass == 0 && (lanes && v.stroke != nil && !yield(i, v.line()) || !lanes && !yield(i, v.extend(nil))) {
						return
					}
				}
			}
		}
	}
}

// way is a straight line in one direction, on which the body fits from low to high.
type way struct {
	steer.Line
	low, high float64
	// stroke is nil for a way that is not one of the lanes or headlands.
	stroke *stroke
	// Its work lies between from and to. The lattice has a way to it at sureEntry, and from it at sureExit.
	from, to, sureEntry, sureExit float64
	// dock says that it runs through a start or a dock, at its origin, and cramped that the body is too near a wall there.
	dock, cramped bool
}

func (w *way) end(low, best, high, sure float64) *steer.End {
	return &steer.End{Line: w.Line, Low: low, Best: min(max(best, low), high), High: high, Sure: sure, Dock: w.dock, Cramped: w.cramped}
}

// visit is a link, and then a stretch of a way. That is a Stub long at least, unless the robot is parked at its entry.
type visit struct {
	*way
	link        steer.Link
	entry, exit float64
	parked      bool
	pass        int
	recharges   bool
	// settled says that its link has been fitted at the present price.
	settled bool
}

func (v *visit) line() orb.LineString { return orb.LineString{v.At(v.entry), v.At(v.exit)} }

func (v *visit) extend(path orb.LineString) orb.LineString {
	if path = polyline.Extend(path, v.link.Path...); v.exit == v.entry {
		return path
	}
	return polyline.Extend(path, v.At(v.exit))
}

// leave is where a visit may end instead.
func (f *Fleet) leave(v *visit) *steer.End {
	low := v.entry + f.Stub
	if v.parked {
		low = v.entry
	}
	end := v.end(min(low, v.exit), v.exit, max(v.high, v.exit), v.sureExit)
	end.Parked = v.parked
	return end
}

// join is where it may begin instead.
func (f *Fleet) join(v *visit) *steer.End {
	return v.end(min(v.low, v.entry), v.entry, max(v.exit-f.Stub, v.entry), v.sureEntry)
}

// connect is the best link that can be had with a search of some size, if one scores less than below.
func (f *Fleet) connect(region *steer.Region, from, to *steer.End, below float64, budget int) (steer.Link, bool) {
	link, found := f.Join(from, to, below)
	// A single curve that is far worse than it would be on open floor has gone out of its way.
	if budget == 0 || found && link.Score < f.Guess(from, to)+6*f.Stride() {
		return link, found
	}
	if found {
		below, budget = link.Score, min(budget, briefSearch)
	}
	if searched, better := f.Search(region, from, to, below, budget); better {
		return searched, true
	}
	return link, found
}

// The poses that a search may expand for a link that may well not pay, and for one that is needed.
const briefSearch, longSearch = 1500, 20000

// unfolded is a visit whose link has its long straights made visits of their own, so that they can be changed and cut as lanes are.
func (f *Fleet) unfolded(before *visit, v visit) []visit {
	if f.minds(before) || f.minds(&v) {
		return []visit{v}
	}
	var chain []visit
	from, exit, pieces, first := f.leave(before), v.link.Exit, v.link.Pieces, 0
	pose := from.Pose(exit)
	for i, piece := range pieces {
		if piece.Turn == 0 && piece.Length > max(2*f.Pitch, 4*f.Stub) && i > 0 && i < len(pieces)-1 {
			transit := visit{way: &way{Line: steer.LineAt(pose), high: piece.Length, sureExit: piece.Length}, exit: piece.Length, pass: v.pass}
			var drives bool
			if transit.link, drives = f.Along(from, f.join(&transit), exit, 0, pieces[first:i]); !drives || f.Askew(transit.line()) > 0 {
				return []visit{v}
			}
			chain, from, exit, first = append(chain, transit), f.leave(&transit), piece.Length, i+1
		}
		pose = pose.After(piece)
	}
	if chain == nil {
		return []visit{v}
	}
	last := v
	var drives bool
	if last.link, drives = f.Along(from, f.join(&v), exit, v.entry, pieces[first:]); !drives || slices.ContainsFunc(chain, f.blocked) {
		return []visit{v}
	}
	return append(chain, last)
}

// minds says that the links of a visit keep clear of parked robots, which those of further visits beside it would not.
func (f *Fleet) minds(v *visit) bool { return v.dock && f.Parking != nil }

func (f *Fleet) blocked(v visit) bool {
	return !f.Space.Slides(v.At(v.entry), v.Facing, v.exit-v.entry)
}

// wayThrough is the way through a pose, for as far as the body fits within some distance behind and ahead. It is nil if it does not fit there.
func (f *Fleet) wayThrough(space *floor.Space, pose motion.Pose, behind, ahead float64) *way {
	w := &way{Line: steer.LineAt(pose)}
	if !space.Fits(pose) {
		return nil
	}
	for _, step := range [3]float64{8 * f.grain(), f.grain(), f.Stub} {
		for w.high+step <= ahead && space.Slides(w.At(w.high), w.Facing, step) {
			w.high += step
		}
		for w.low-step >= -behind && space.Slides(w.At(w.low-step), w.Facing, step) {
			w.low -= step
		}
	}
	return w
}

// grain is a length that is too short to matter to a lane.
func (f *Fleet) grain() float64 { return max(f.Pitch/12, 1) }
