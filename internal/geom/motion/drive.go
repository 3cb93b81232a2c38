package motion

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// Drive is the quickest way along a path, within some limits. Places on it are named by the metres from its start.
// Set the exported fields and call Along, as often as needed.
type Drive struct {
	Limits
	// Scale is the metres in a unit of the paths' coordinates. Zero means 1.
	Scale float64
	// Slowness, if set, is how many times slower than usual the ground between two points is.
	Slowness func(a, b orb.Point) float64
	// Enter and Leave are the most that the speed may be at the path's ends. Zero means at rest.
	Enter, Leave float64
	// Reverses says that a corner beyond Cusp is a change of direction, which takes a stop and no turn.
	Reverses bool

	pieces []piece
}

// piece is a straight or an arc. It ends at a place and a time.
type piece struct {
	place, time float64
	length      float64
	// The robot comes in at first, and keeps to top until it must slow down to last.
	first, top, last float64
}

// Along works out the drive along a path, and gives its seconds. Repeated points are passed over.
func (d *Drive) Along(path orb.LineString) float64 {
	d.cut(path)
	speed, time := d.Enter, 0.0
	for i := range d.pieces {
		p := &d.pieces[i]
		p.first = min(speed, p.top)
		speed = min(d.after(p.first, p.length), p.top)
		p.last = speed
	}
	speed = d.Leave
	for i := len(d.pieces) - 1; i >= 0; i-- {
		p := &d.pieces[i]
		p.last = min(p.last, speed)
		p.first = min(p.first, d.after(p.last, p.length))
		speed = p.first
	}
	for i := range d.pieces {
		p := &d.pieces[i]
		if d.Acceleration > 0 {
			p.top = min(p.top, math.Sqrt(d.Acceleration*p.length+(p.first*p.first+p.last*p.last)/2))
		}
		time += d.secondsInto(p, p.length)
		p.time = time
	}
	return time
}

// after is the highest speed that a robot can have some metres from where it has another.
func (d *Drive) after(speed, metres float64) float64 {
	if d.Acceleration == 0 {
		return math.Inf(1)
	}
	return math.Sqrt(speed*speed + 2*d.Acceleration*metres)
}

// cut divides a path into straights and the arcs that round its corners.
func (d *Drive) cut(path orb.LineString) {
	const repeat, leastCosine = 1e-6, 1e-6
	d.pieces = slices.Grow(d.pieces[:0], len(path))
	scale := d.Scale
	if scale == 0 {
		scale = 1
	}
	var heading orb.Point
	place, before := 0.0, 0.0
	for i, from := 1, 0; i < len(path); i++ {
		step := minus(path[i], path[from])
		size := norm(step)
		length, top := size*scale, d.Speed
		if length <= repeat {
			continue
		}
		if d.Slowness != nil {
			top /= d.Slowness(path[from], path[i])
		}
		step = scaled(step, 1/size)
		tangent := 0.0
		if sine := norm(minus(step, heading)) / 2; before > 0 && sine > 1e-9 && d.Timed() {
			cosine := max(norm(along(step, heading, 1))/2, leastCosine)
			radius := CornerRadius(sine, cosine, min(before, length))
			if d.Reverses && sine > math.Sin(Cusp/2) {
				radius = 0
			}
			tangent = radius * sine / cosine
			straight := &d.pieces[len(d.pieces)-1]
			straight.length, straight.place = max(straight.length-tangent, 0), place-tangent
			d.pieces = append(d.pieces, piece{
				place: place + tangent, length: 2 * radius * math.Atan2(sine, cosine), top: min(d.arcSpeed(radius), max(top, straight.top)),
			})
		}
		place += length
		d.pieces = append(d.pieces, piece{place: place, length: length - tangent, top: top})
		heading, before, from = step, length, i
	}
}

// secondsInto is the time for the first metres of a piece.
func (d *Drive) secondsInto(p *piece, metres float64) float64 {
	a := d.Acceleration
	if metres <= 0 {
		return 0
	}
	if a == 0 {
		return metres / p.top
	}
	rise, fall := (p.top*p.top-p.first*p.first)/(2*a), (p.top*p.top-p.last*p.last)/(2*a)
	if metres <= rise {
		return (d.after(p.first, metres) - p.first) / a
	}
	seconds := (p.top-p.first)/a + max(min(metres, p.length-fall)-rise, 0)/p.top
	if left := p.length - metres; left < fall {
		seconds += (p.top - d.after(p.last, max(left, 0))) / a
	}
	return seconds
}

// Seconds is the time for the whole path.
func (d *Drive) Seconds() float64 { return d.start(len(d.pieces)).time }

// start is where and when a piece begins.
func (d *Drive) start(i int) piece {
	if i == 0 {
		return piece{}
	}
	return d.pieces[i-1]
}

// TimeAt is when the robot gets to a place.
func (d *Drive) TimeAt(place float64) float64 {
	i := sort.Search(len(d.pieces), func(i int) bool { return d.pieces[i].place > place })
	if i == len(d.pieces) || place <= 0 {
		return d.start(i).time
	}
	p, start := &d.pieces[i], d.start(i)
	return start.time + d.secondsInto(p, p.length*(place-start.place)/(p.place-start.place))
}

// StateAt is the robot's place and speed at a time.
func (d *Drive) StateAt(time float64) (place, speed float64) {
	i := sort.Search(len(d.pieces), func(i int) bool { return d.pieces[i].time > time })
	if i == len(d.pieces) {
		return d.start(i).place, d.start(i).last
	}
	p, start := &d.pieces[i], d.start(i)
	since, until, a := max(time-start.time, 0), p.time-time, d.Acceleration
	metres, speed := p.top*since, p.top
	switch {
	case a == 0:
	case p.first+a*since < p.top:
		speed = p.first + a*since
		metres = (p.first + speed) / 2 * since
	case p.last+a*until < p.top:
		speed = p.last + a*until
		metres = p.length - (p.last+speed)/2*until
	default:
		metres -= (p.top - p.first) * (p.top - p.first) / (2 * a)
	}
	return start.place + (p.place-start.place)*metres/p.length, speed
}
