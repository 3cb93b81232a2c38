package floor

import (
	"fmt"
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Kind is what a map's values from 1 to 99 stand for.
type Kind int

// The kinds of map.
const (
	// Plain has no such values.
	Plain Kind = iota
	// Probabilities are a SLAM map's chances that a pixel is occupied.
	Probabilities
	// Costmap has a band of Inscribed round its obstacles, and costs beyond that.
	Costmap
	// Shaded has values that only fall away from its obstacles, with no such band.
	Shaded
	// Faint has low values on floor of value 0, and nothing that would be a wall. They may be labels, or 1 for occupied.
	Faint
)

// The thresholds of Nav2's map saver.
const (
	SaverFree     = 0.25
	SaverOccupied = 0.65
	// MostFree is the highest free threshold. From a half up, a pixel is at least as likely a wall as floor.
	MostFree = 0.49
)

// Legend is how a user has asked for a map's values to be read.
type Legend struct {
	Inflated                         bool
	FreeThreshold, OccupiedThreshold float64
	Despeckle                        int
}

// Reading is a map as the floor takes it: with probabilities decided, and specks gone. IsFree applies to its values.
type Reading struct {
	Grid *raster.Grid
	Kind Kind
	// Padded says that the map allows for the body. The legend's Inflated only claims so.
	Padded bool
	// Warnings say where the legend and the map are at odds, and what was taken off the map.
	Warnings []string
}

// FreeMask is the pixels that a tool may sweep.
func (r *Reading) FreeMask() *raster.Mask {
	return r.Grid.Mask(func(v int8) bool { return IsFree(v, r.Padded) })
}

// Read applies a legend to a map, which it does not change.
func Read(g *raster.Grid, legend Legend) Reading {
	r := Reading{Grid: g, Kind: KindOf(g)}
	switch {
	case r.Kind == Probabilities:
		r.decide(legend)
		if legend.Inflated {
			r.warn("inflated is ignored: the map holds a SLAM's probabilities and not costs, so its walls would count as floor; leave inflated off")
		}
	case r.Kind == Plain && legend.Inflated && slices.Contains(g.Data, Occupied):
		r.warn("inflated is ignored: the map has no band of 99 round its obstacles, so it does not allow for the body; leave inflated off")
	case r.Kind == Costmap && !legend.Inflated:
		r.warn("the map is a Nav2 costmap, and its costs count as obstacles; to drive on them, set the parameter inflated or pass --inflated")
	case r.Kind == Faint:
		r.Padded = legend.Inflated
		r.warn("the map has values of up to %d and no walls, so they are not read as probabilities: they count as obstacles or, "+
			"under inflated, as floor; give walls the value 100", slices.Max(g.Data))
	default:
		r.Padded = legend.Inflated
	}
	if r.Padded {
		r.warnOfRidge()
	}
	if legend.Despeckle > 0 && r.Padded {
		r.warn("despeckle is ignored: a costmap has already grown its specks by the body; plan on the map that it was made from")
	} else if legend.Despeckle > 0 {
		r.despeckle(legend.Despeckle)
	}
	return r
}

func (r *Reading) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Alike says whether two readings give the same floor.
func (r Reading) Alike(other Reading) bool {
	a, b, padded := r.Grid, other.Grid, r.Padded
	return a.Placement == b.Placement && padded == other.Padded && slices.EqualFunc(a.Data, b.Data, func(u, v int8) bool {
		return u == v || IsFree(u, padded) == IsFree(v, padded) && (!padded || u != Inscribed && v != Inscribed)
	})
}

// IsFree says whether a tool may sweep a pixel of a Reading with the given value.
func IsFree(value int8, inflated bool) bool {
	return value == 0 || inflated && value > 0 && value <= Inscribed
}

func isGraded(value int8) bool { return value > 0 && value < Occupied }

// KindOf tells a map's kind from its values alone. Costs rise all the way to an obstacle, whereas
// probabilities have crests of their own along the walls, and level stretches on the floor.
func KindOf(g *raster.Grid) Kind {
	shaded := g.Mask(isGraded)
	if shaded.Count() == 0 {
		return Plain
	}
	const wall = 100 * SaverOccupied
	var graded, inscribed, banded, unbanded, crests, level int
	for p := range shaded.Pixels() {
		value, lowest, highest := g.At(p), int8(math.MaxInt8), int8(-1)
		for _, step := range raster.Steps {
			beside := g.At(p.Add(step))
			lowest, highest = min(lowest, beside), max(highest, beside)
		}
		graded++
		switch {
		case value == Inscribed && highest >= Occupied:
			inscribed, banded = inscribed+1, banded+1
		case value == Inscribed:
			inscribed++
		case highest >= Occupied:
			unbanded++
		case highest <= value && value >= wall && lowest < value:
			crests++
		case highest <= value:
			level++
		}
	}
	// Keep-out filters leave a costmap with some bare edges and plateaus.
	switch {
	case banded > unbanded && 4*(crests+unbanded) <= inscribed:
		return Costmap
	case 20*(crests+level) <= graded && 100*crests <= graded && banded+unbanded > 0:
		return Shaded
	case slices.Max(g.Data) <= 100*MostFree && 2*g.Mask(func(v int8) bool { return v == 0 }).Count() >= graded:
		return Faint
	}
	return Probabilities
}

// warnOfRidge speaks of a high cost that drops sharply and rises to no obstacle. It may be a wall that SLAM has hardly seen.
func (r *Reading) warnOfRidge() {
	const sharply = 40
	g := r.Grid
	for p := range g.Mask(func(v int8) bool { return v >= 100*SaverOccupied && v < Inscribed }).Pixels() {
		value, drops, isTop := g.At(p), false, true
		for _, step := range raster.Steps {
			beside := g.At(p.Add(step))
			drops, isTop = drops || beside <= value-sharply, isTop && beside >= 0 && beside <= value
		}
		if drops && isTop {
			r.warn("under inflated, paths may cross the value %d at %s, which is no obstacle's fringe; if it is a wall, leave inflated off",
				value, place(g.ToWorld()(p.Centre())))
			return
		}
	}
}

// decide turns each probability into free, occupied or unknown, as Nav2's map saver does.
func (r *Reading) decide(legend Legend) {
	var verdicts [256]int8
	for i := range verdicts {
		switch value := float64(int8(i)); {
		case value >= 0 && value <= math.Round(100*legend.FreeThreshold):
			verdicts[i] = 0
		case value >= math.Round(100*legend.OccupiedThreshold):
			verdicts[i] = Occupied
		default:
			verdicts[i] = -1
		}
	}
	// Those nearer to a half are what a single ray leaves behind it.
	const likelyFree = 40
	data, free, doubted := make([]int8, len(r.Grid.Data)), 0, 0
	for i, value := range r.Grid.Data {
		if data[i] = verdicts[uint8(value)]; data[i] == 0 {
			free++
		} else if value > 0 && value <= likelyFree {
			doubted++
		}
	}
	if r.Grid = (&raster.Grid{Placement: r.Grid.Placement, Data: data}); 2*doubted > free {
		r.warn("%.1f m² are likely free, but above the free threshold of %g, and are left out; map them longer, or raise it to %g",
			r.Grid.AreaOf(doubted), legend.FreeThreshold, likelyFree/100.0)
	}
}

// despeckle frees the specks. It always says so, since nothing in a map tells noise from a chair's leg or a dotted wall.
func (r *Reading) despeckle(most int) {
	specks, count, largest := r.Grid.Mask(func(v int8) bool { return v != 0 }).Specks(most)
	if count == 0 {
		return
	}
	r.Grid = &raster.Grid{Placement: r.Grid.Placement, Data: slices.Clone(r.Grid.Data)}
	raster.Fill(r.Grid.Data, specks, 0)
	at := r.Grid.ToWorld()(largest.Centre())
	r.warn("despeckle takes %s for floor, the largest at %s; paths cross them, so make sure that none is real", counted(count, "speck"), place(at))
}
