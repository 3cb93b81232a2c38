package steer

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// TrimPrice is what a unit of a line costs that is left out, against 1 for driving it. The turn sweeps some of it.
const TrimPrice = 2.5

// Line is a straight line with a direction. Places on it are named by their distance from its origin.
type Line struct {
	Origin, Facing orb.Point
	Yaw            float64
}

// LineAt is the line ahead of a pose.
func LineAt(p motion.Pose) Line { return Line{p.At, motion.Facing(p.Yaw), p.Yaw} }

// At is the point at a place.
func (l *Line) At(place float64) orb.Point {
	return orb.Point{l.Origin[0] + place*l.Facing[0], l.Origin[1] + place*l.Facing[1]}
}

// Pose is that of a vehicle at a place.
func (l *Line) Pose(place float64) motion.Pose { return motion.Pose{At: l.At(place), Yaw: l.Yaw} }

// PlaceOf is the place nearest to a point.
func (l *Line) PlaceOf(p orb.Point) float64 {
	return (p[0]-l.Origin[0])*l.Facing[0] + (p[1]-l.Origin[1])*l.Facing[1]
}

// End is the places at which a line may be left or joined. The body fits all along them.
type End struct {
	Line
	// Best is where the line's work ends or begins.
	Low, Best, High float64
	// Sure is a place with a way to or from the lattice, if one is known.
	Sure float64
	// Parked says that the vehicle stands at Low, so that it leaves there or after a Stub.
	Parked bool
	// Dock says that the end is a robot's start or dock, which may need a longer way to the lattice.
	Dock bool
	// Cramped says that its links may use the Eased space.
	Cramped bool
}

// toll is what leaving or joining at a place costs beyond doing so at Best.
func (e *End) toll(place, side float64) float64 {
	beyond := side * (place - e.Best)
	return max(beyond, (1-TrimPrice)*beyond)
}

func (r *Roadmap) allows(e *End, place float64) bool {
	return place >= e.Low && place <= e.High && (!e.Parked || place == e.Low || place >= e.Low+r.Stub)
}

// Link is a way that the vehicle can drive from the place Exit on one line to the place Entry on another.
type Link struct {
	Exit, Entry float64
	Pieces      []motion.Piece
	Path        orb.LineString
	// Cost is that of Path, and Score also has the tolls for where it leaves and joins.
	Cost, Score float64
}

func (r *Roadmap) take(from, to *End) {
	if r.space = r.Space; from.Cramped || to.Cramped {
		r.space = r.Eased
	}
	r.parkedBeside(from, to)
}

// drawn is the link that was drawn last.
func (r *Roadmap) drawn(from, to *End, exit, entry, cost float64) Link {
	return Link{exit, entry, slices.Clone(r.tidy), slices.Clone(r.line), cost, cost + from.toll(exit, leaving) + to.toll(entry, joining)}
}

// Between is the cheapest single curve between two given places, if one costs less than below.
func (r *Roadmap) Between(from, to *End, exit, entry, below float64) (Link, bool) {
	if r.take(from, to); !r.allows(from, exit) || !r.allows(to, entry) {
		return Link{}, false
	}
	cost, found := r.cheapest(from.Pose(exit), to.Pose(entry), below)
	if !found {
		return Link{}, false
	}
	return r.drawn(from, to, exit, entry, cost), true
}

// Along is the link of given pieces, if the vehicle can drive them.
func (r *Roadmap) Along(from, to *End, exit, entry float64, pieces []motion.Piece) (Link, bool) {
	if r.take(from, to); !r.drawClosely(from.Pose(exit), pieces, to.Pose(entry)) {
		return Link{}, false
	}
	extra, _ := r.surcharge(r.line)
	return r.drawn(from, to, exit, entry, r.Of(r.tidy...)+extra), true
}

// Stride is a distance along a line that makes a difference to a turn.
func (r *Roadmap) Stride() float64 {
	stride := max(r.Pitch, r.Radius) / 2
	if body := r.Space.Body; body != nil {
		stride = max(stride, (body.Outer-body.Inner)/2)
	}
	return stride
}

// Join is the best single curve between two ends, from a few places on each, if one scores less than below.
func (r *Roadmap) Join(from, to *End, below float64) (best Link, found bool) {
	type choice struct{ exit, entry, toll, least float64 }
	choices := make([]choice, 0, 48)
	offer := func(exit, entry float64) {
		exit, entry = min(max(exit, from.Low), from.High), min(max(entry, to.Low), to.High)
		c := choice{exit: exit, entry: entry, toll: from.toll(exit, leaving) + to.toll(entry, joining)}
		if c.least = c.toll + planar.Distance(from.At(exit), to.At(entry)); c.least < below && !slices.Contains(choices, c) {
			choices = append(choices, c)
		}
	}
	stride, turn := r.Stride(), motion.Shorter(to.Yaw-from.Yaw)
	trims := [...]float64{0, 0.5, 1, 2, 3, -1}
	for i, trim := range trims {
		exit, entry := from.Best-trim*stride, to.Best+trim*stride
		for k, other := range trims {
			if i == k || i != 1 && k != 1 {
				offer(exit, to.Best+other*stride)
			}
		}
		if math.Abs(turn) > 0.75*math.Pi {
			offer(exit, to.PlaceOf(from.At(exit)))
			offer(from.PlaceOf(to.At(entry)), entry)
		}
	}
	for _, radius := range [2]float64{r.Radius, max(r.Radius, r.Rounding)} {
		if exit, entry, cross := fillet(from, to, radius); cross {
			offer(exit, entry)
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.least, b.least) })
	turning := r.Radius * math.Abs(turn)
	for _, c := range choices {
		if c.least >= below {
			break
		}
		if c.toll+turning >= below {
			continue
		}
		if link, joins := r.Between(from, to, c.exit, c.entry, below-c.toll); joins {
			best, found, below = link, true, link.Score
		}
	}
	return best, found
}

// fillet gives the places at which one arc, where two lines cross, leaves the first and joins the second.
func fillet(from, to *End, radius float64) (exit, entry float64, cross bool) {
	turn, apart := motion.Seen(to.Facing, from.Facing), motion.Seen(orb.Point{to.Origin[0] - from.Origin[0], to.Origin[1] - from.Origin[1]}, from.Facing)
	if math.Abs(turn[1]) < 0.02 {
		return 0, 0, false
	}
	entry, tangent := -apart[1]/turn[1], radius*math.Abs(turn[1])/(1+turn[0])
	return apart[0] + entry*turn[0] - tangent, entry + tangent, true
}

// Guess is about the score of a link between two ends on open floor.
func (r *Roadmap) Guess(from, to *End) float64 {
	a, b := from.Pose(from.Best), to.Pose(to.Best)
	score := planar.Distance(a.At, b.At)
	if score < 4*r.Radius+2*r.Pitch {
		score = r.estimate(a, b)
	} else {
		yaw := motion.Bearing(a.At, b.At)
		for _, turn := range [2]float64{math.Abs(motion.Shorter(yaw - a.Yaw)), math.Abs(motion.Shorter(b.Yaw - yaw))} {
			if r.Radius == 0 {
				score += r.Of(motion.Piece{Turn: turn})
			} else {
				score += r.Radius*(turn-math.Sin(turn)) + r.Arc*turn
			}
		}
	}
	if exit, entry, cross := fillet(from, to, r.Radius); cross && r.allows(from, exit) && r.allows(to, entry) {
		turn := motion.Shorter(to.Yaw - from.Yaw)
		score = min(score, from.toll(exit, leaving)+to.toll(entry, joining)+r.Of(motion.Piece{Length: r.Radius * math.Abs(turn), Turn: turn}))
	}
	return score
}

// InSight is a rough test that no wall stands between two points.
func (r *Roadmap) InSight(a, b orb.Point) bool {
	length, step := planar.Distance(a, b), max(r.Space.Floor.Radius, 1)
	for done := step; done < length; {
		p := motion.Between(a, b, done/length)
		if !r.Space.MayStand(p) {
			return false
		}
		done += max(step, r.Space.Slack(p))
	}
	return true
}
