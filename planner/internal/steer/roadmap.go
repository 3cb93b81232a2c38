// Package steer finds ways for a vehicle from one straight line to another: by a single curve where one fits, and
// otherwise by a search in position and heading. Lengths, and costs too, are in pixels.
package steer

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// leastRadius, in metres, is that of the tightest arc that is drawn. The chords of a tighter one would be lost in rounding.
const leastRadius = 0.05

// tightestRounding is the least share of Rounding that an arc between close lanes may have.
const tightestRounding = 0.6

// Spec is a vehicle on a floor.
type Spec struct {
	Space *floor.Space
	// Reachable is where its centre can possibly get to.
	Reachable *raster.Mask
	Pitch     float64
	Prices
	// Rounding, if set, is the radius of arcs that a vehicle which can turn on the spot may take instead.
	Rounding float64
}

// Roadmap is a lattice of poses, and the moves between them that the vehicle can make. It is for one goroutine.
type Roadmap struct {
	Spec
	// Radius is the tightest turn's, or 0.
	Radius float64
	// Stub is the least straight that must lie between two links, for their arcs to meet smoothly.
	Stub float64
	// Eased is the space for the links of an End that is Cramped.
	Eased *floor.Space
	// Parking holds the places at which robots stand, if the links of a Dock are to keep some Clearance from the others'.
	Parking   []orb.Point
	Clearance float64

	// Nodes are spacing apart, with node 0 at origin. A border keeps every move within the arrays.
	spacing    int
	origin     raster.Pixel
	cols, rows int
	fits       States
	// onward holds the moves from each heading, and hither those that undo the moves to it.
	onward, hither [headings][]move

	pen    motion.Pen
	space  *floor.Space
	curves []motion.Curve
	priced []pricedCurve
	tidy   []motion.Piece
	parked []circle
	peeled [2][]motion.Piece
	line   orb.LineString
	search search
}

// A state is a node times 32, plus a heading.
type state int32

func stateOf(node int32, heading int) state { return state(node<<5) | state(heading) }
func (s state) node() int32                 { return int32(s >> 5) }
func (s state) heading() int                { return int(s & 31) }

// States is a set of poses of the lattice: for each node, a bit for each heading.
type States []uint32

func (set States) has(s state) bool { return set[s.node()]>>s.heading()&1 != 0 }
func (set States) add(s state)      { set[s.node()] |= 1 << s.heading() }

// New lays the lattice over the floor.
func New(spec Spec) *Roadmap {
	f := spec.Space.Floor
	r := &Roadmap{Spec: spec, Eased: spec.Space, space: spec.Space, Stub: 10 * motion.Nudge / f.Resolution}
	r.pen = motion.Pen{Chord: math.Inf(1), Nudge: motion.Nudge / f.Resolution}
	if radius := spec.Space.TurningRadius; radius > 0 {
		r.Radius, r.Rounding = max(radius, leastRadius)/f.Resolution, 0
		r.pen.Chord = motion.Chord(r.Radius*f.Resolution) / f.Resolution
		r.Stub = max(r.Stub, 0.55*r.pen.Chord)
	} else if r.Rounding > 0 {
		r.pen.Chord = motion.Chord(r.Rounding*f.Resolution*tightestRounding) / f.Resolution
	}
	r.spacing = r.chooseSpacing()
	r.placeNodes(r.makeMoves())
	return r
}

// chooseSpacing makes the lattice fine enough for doors and for the turns, and keeps its size in proportion to the lanes'.
func (r *Roadmap) chooseSpacing() int {
	const mostNodes = 8e6
	spacing := min(max(r.Pitch/6, r.Radius/10), max(r.Space.Floor.Radius/2, r.Radius/6, r.Pitch/12))
	return int(max(math.Round(spacing), math.Ceil(math.Sqrt(float64(r.Reachable.Width*r.Reachable.Height)/mostNodes))))
}

func (r *Roadmap) placeNodes(border int) {
	low, high := raster.Pixel{X: r.Reachable.Width, Y: r.Reachable.Height}, raster.Pixel{}
	for span := range r.Reachable.Spans() {
		low, high = raster.Pixel{X: min(low.X, span.From), Y: min(low.Y, span.Y)}, raster.Pixel{X: max(high.X, span.To), Y: span.Y}
	}
	r.origin = raster.Pixel{X: (low.X/r.spacing - border) * r.spacing, Y: (low.Y/r.spacing - border) * r.spacing}
	r.cols, r.rows = max(high.X-r.origin.X, 0)/r.spacing+border+2, max(high.Y-r.origin.Y, 0)/r.spacing+border+2
	var stands [headings]*floor.Stencil
	for heading := range headings {
		stands[heading] = r.Space.Stencil(yaws[heading])
		for _, moves := range [2][]move{r.onward[heading], r.hither[heading]} {
			for i := range moves {
				moves[i].nodes = int32(moves[i].by.Y*r.cols + moves[i].by.X)
			}
		}
	}
	r.fits = r.newStates()
	for node := range int32(len(r.fits)) {
		switch pixel := r.pixel(node); {
		case !r.Reachable.Has(pixel):
		case r.Space.Body == nil || r.Space.Slack(pixel.Centre()) >= 0:
			r.fits[node] = 1<<headings - 1
		default:
			for heading, stencil := range stands {
				if stencil.FitsAt(pixel) {
					r.fits.add(stateOf(node, heading))
				}
			}
		}
	}
}

func (r *Roadmap) newStates() States { return make(States, r.cols*r.rows) }

func (r *Roadmap) pixel(node int32) raster.Pixel {
	row := int(node / int32(r.cols))
	return raster.Pixel{X: r.origin.X + (int(node)-row*r.cols)*r.spacing, Y: r.origin.Y + row*r.spacing}
}

func (r *Roadmap) pose(s state) motion.Pose {
	return motion.Pose{At: r.pixel(s.node()).Centre(), Yaw: yaws[s.heading()]}
}

// nodesAround gives the four nodes round a point. Off the lattice they are node 0, on which nothing fits.
func (r *Roadmap) nodesAround(p orb.Point) (nodes [4]int32) {
	col, row := int(math.Floor((p[0]-float64(r.origin.X))/float64(r.spacing))), int(math.Floor((p[1]-float64(r.origin.Y))/float64(r.spacing)))
	if col < 0 || row < 0 || col+1 >= r.cols || row+1 >= r.rows {
		return nodes
	}
	first := int32(row*r.cols + col)
	return [4]int32{first, first + 1, first + int32(r.cols), first + int32(r.cols) + 1}
}
