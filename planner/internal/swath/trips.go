package swath

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
	"github.com/fleetcover/fleetcover/planner/internal/steer"
	"github.com/fleetcover/fleetcover/planner/internal/tally"
	"github.com/fleetcover/fleetcover/planner/internal/trips"
)

// Cut makes the paths fit the robots' batteries, as trips.Cut does for discs. A vehicle cannot take its way home backwards
// to come out again, so each is a link of its own. Cut gives the floor that is too far for every robot.
func (f *Fleet) Cut(batteries []trips.Robot) (tooFar *raster.Mask) {
	tallies := make([]*tally.Tally, len(f.due))
	for pass, due := range f.due {
		tallies[pass] = tally.New(due, f.reach)
	}
	for _, r := range f.robots {
		for i := range r.visits {
			v := &r.visits[i]
			tallies[v.pass].Add(v.link.Path)
			tallies[v.pass].Add(v.line())
		}
	}
	var cutters []*cutter
	left := map[*steer.Region][]visit{}
	for i, r := range f.robots {
		if r.home == nil {
			continue
		}
		c := &cutter{Fleet: f, Robot: batteries[i], robot: r, tallies: tallies, budget: batteries[i].First}
		todo := slices.Clone(r.visits[1:])
		r.visits = r.visits[:1]
		cutters, left[r.region] = append(cutters, c), append(left[r.region], c.drive(todo)...)
	}
	tooFar = f.Space.Floor.NewMask()
	for _, region := range f.regions {
		for _, c := range cutters {
			if c.robot.region == region && len(left[region]) > 0 && len(cutters) > 1 {
				left[region] = c.drive(append(left[region], f.docking(c.robot.home)))
			}
		}
		for _, v := range left[region] {
			tooFar.AddStroke(raster.NewStroke(v.At(v.entry), v.At(v.exit), f.Pitch))
		}
	}
	return tooFar
}

// cutter builds one robot's trips.
type cutter struct {
	*Fleet
	trips.Robot
	robot   *robot
	tallies []*tally.Tally
	// The trip in hand began at the visit with index began, with budget seconds.
	began  int
	budget float64
	home   *shortest.Search
}

// station is a place on a visit at which a trip may turn home, with the seconds to there and a guess of those from there.
type station struct {
	index             int
	place, time, home float64
}

// drive adds some visits, of which the last is the docking, with recharges where they are needed. It gives those that are too far.
// A visit whose link has no path is still to be linked.
func (c *cutter) drive(todo []visit) (left []visit) {
	for len(todo) > 0 {
		if len(todo) == 1 && todo[0].link.Path == nil && c.docked() {
			break
		}
		if todo[0].link.Path == nil && len(todo) > 1 && !c.isNews(&todo[0]) {
			todo = c.skip(todo)
			continue
		}
		trip, stations, whole := c.layOut(todo)
		if whole {
			c.robot.visits = append(c.robot.visits[:c.began], trip...)
			break
		}
		// What is left of a charge is not worth setting out with, unless it is the better part.
		if c.docked() && c.budget-c.seconds(c.robot.visits[c.began:]) < c.Full/2 && c.recharge() {
			continue
		}
		if rest, found := c.turnHome(trip, stations, todo); found {
			todo = rest
			continue
		}
		switch v := todo[0]; {
		case !c.docked():
			// Whatever the charge, a robot that is out must try to get home.
			todo = c.unlinked(todo)
			if !c.goHome() {
				return append(left, todo[:len(todo)-1]...)
			}
		case c.recharge():
		case v.exit-v.entry > 8*c.Stride():
			todo = c.unlinked(todo)
			two := halves(v, (v.entry+v.exit)/2)
			two[0].link = steer.Link{}
			c.recount(&v, two[:]...)
			c.tallies[v.pass].Add(two[1].link.Path)
			todo = slices.Concat(two[:], todo[1:])
		default:
			v.link = steer.Link{}
			left, todo = append(left, v), c.unlinked(c.unlinked(todo)[1:])
		}
	}
	return left
}

func (c *cutter) last() *visit { return &c.robot.visits[len(c.robot.visits)-1] }

func (c *cutter) docked() bool { return c.robot.atHome() || c.last().way == c.robot.home }

// recharge says whether it has left the robot, which is at its dock, with more than it had.
func (c *cutter) recharge() bool {
	if c.Full == 0 || math.IsInf(c.Full, 1) || c.began == len(c.robot.visits)-1 && c.budget >= c.Full {
		return false
	}
	c.last().recharges, c.began, c.budget = true, len(c.robot.visits)-1, c.Full
	return true
}

// unlinked is some visits without the link to the first.
func (c *cutter) unlinked(todo []visit) []visit {
	if len(todo) > 0 {
		c.tallies[todo[0].pass].Remove(todo[0].link.Path)
		todo[0].link = steer.Link{}
	}
	return todo
}

func (c *cutter) skip(todo []visit) []visit {
	c.recount(&todo[0])
	return c.unlinked(todo[1:])
}

// recount puts the lines of some visits in the tally, in place of another's.
func (c *cutter) recount(old *visit, fresh ...visit) {
	c.tallies[old.pass].Remove(old.line())
	for _, v := range fresh {
		c.tallies[old.pass].Add(v.line())
	}
}

// isNews says that a visit is worth coming back for.
func (c *cutter) isNews(v *visit) bool {
	t := c.tallies[v.pass]
	t.Remove(v.line())
	defer t.Add(v.line())
	return float64(t.News(v.line())) > c.Pitch*max(c.Pitch/4, (v.exit-v.entry)/20)
}

// ending is where a link may leave the last of some visits. One from the dock begins at the dock itself.
func (c *cutter) ending(visits []visit) *steer.End {
	v := visits[len(visits)-1]
	if v.way == c.robot.home {
		v.entry, v.exit, v.parked = 0, 0, true
	}
	return c.leave(&v)
}

func (c *cutter) seconds(trip []visit) float64 { return c.Drive.Along(c.pathOf(trip)) }

func (c *cutter) pathOf(trip []visit) orb.LineString {
	path := orb.LineString{trip[0].At(0), trip[0].At(trip[0].exit)}
	for i := 1; i < len(trip); i++ {
		path = trip[i].extend(path)
	}
	return path
}

// layOut goes on with the trip in hand for as long as the charge could last, and gives the stations on the way.
// Whole says that all the visits fit.
func (c *cutter) layOut(todo []visit) (trip []visit, stations []station, whole bool) {
	trip = slices.Clone(c.robot.visits[c.began:])
	scale, first := c.Space.Floor.Resolution, len(trip)
	length, most := planar.Length(c.pathOf(trip)), c.budget*c.Drive.Speed/scale
	for i := 0; i < len(todo) && length < most; i++ {
		v := todo[i]
		if v.link.Path == nil {
			from := c.ending(trip)
			if i == 0 && len(todo) > 1 && length+(c.wayHome(v.At(v.entry))*2-c.wayHome(from.At(from.Best)))*0.7 > most {
				break
			}
			var found bool
			if v.link, found = c.connect(c.robot.region, from, c.join(&v), math.Inf(1), longSearch); !found {
				break
			}
			trip[len(trip)-1].exit, v.entry = v.link.Exit, v.link.Entry
		}
		length += planar.Length(v.link.Path)
		step := max(4*c.Stride(), most/200)
		for place := v.exit - step*math.Floor(max(v.exit-v.entry-c.Stride(), 0)/step); place <= v.exit+step/2 && i < len(todo)-1; place += step {
			stations = append(stations, station{index: len(trip), place: min(place, v.exit), time: length + place - v.entry, home: c.wayHome(v.At(place))})
		}
		trip, length = append(trip, v), length+v.exit-v.entry
	}
	total := c.seconds(trip)
	for i := range stations {
		s := &stations[i]
		s.time, s.home = c.Drive.TimeAt(s.time*scale), s.home*scale/c.Drive.Speed
	}
	return trip, stations, len(trip)-first == len(todo) && total <= c.budget
}

// wayHome is about the distance from a point to the dock.
func (c *cutter) wayHome(p orb.Point) float64 {
	if c.home == nil {
		g := c.Lanes.Graph
		c.home = shortest.New(g.First, g.To, g.Weight)
		c.home.Seed(max(c.Lanes.Nearest(c.robot.home.Origin), 0), 0)
		c.home.Run(math.Inf(1))
	}
	return taut * c.home.Distance[max(c.Lanes.Nearest(p), 0)] / c.Space.Floor.Resolution
}

// turnHome ends a trip at a late station from which the dock is near, and gives what is then left to do.
func (c *cutter) turnHome(trip []visit, stations []station, todo []visit) (rest []visit, found bool) {
	// A cut may come this share of a trip early, and the ways home may prove to take up to so many times their guess.
	const earlyShare, slowest = 0.15, 4
	first := len(c.robot.visits) - c.began
	for slow := 1.0; slow < slowest; slow *= 1.15 {
		stations = slices.DeleteFunc(stations, func(s station) bool { return s.time+slow*s.home > c.budget })
		if len(stations) == 0 {
			break
		}
		best := len(stations) - 1
		for i, s := range stations {
			if s.time > (1-earlyShare)*stations[len(stations)-1].time && s.time-2*s.home > stations[best].time-2*stations[best].home {
				best = i
			}
		}
		s := stations[best]
		stations = slices.Delete(stations, best, best+1)
		cut := slices.Clone(trip[:s.index+1])
		cut[s.index].exit = s.place
		from := c.ending(cut)
		from.High = max(from.Best, min(from.High, s.place+c.Stride()))
		link, joins := c.connect(c.robot.region, from, c.arrival(c.robot.home), math.Inf(1), longSearch)
		if !joins {
			continue
		}
		cut[s.index].exit = link.Exit
		if cut = append(cut, visit{way: c.robot.home, link: link, entry: link.Entry, pass: cut[s.index].pass}); c.seconds(cut) > c.budget {
			continue
		}
		c.robot.visits, rest = append(c.robot.visits[:c.began], cut...), todo[s.index-first:]
		c.tallies[rest[0].pass].Add(link.Path)
		if v := rest[0]; link.Exit < v.exit-2*c.Stub && link.Exit > v.entry+c.Stub {
			two := halves(v, link.Exit)
			c.recount(&v, two[:]...)
			rest[0], rest[0].link = two[1], steer.Link{}
		} else {
			rest = c.unlinked(rest[1:])
		}
		c.recharge()
		return rest, true
	}
	return nil, false
}

// goHome says whether a way was found.
func (c *cutter) goHome() bool {
	from, to := c.ending(c.robot.visits), c.arrival(c.robot.home)
	link, found := c.connect(c.robot.region, from, to, math.Inf(1), steer.Exhaustive)
	if found {
		c.last().exit = link.Exit
		c.robot.visits = append(c.robot.visits, visit{way: c.robot.home, link: link, entry: link.Entry, pass: c.last().pass})
	}
	return found
}
