package floor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// The reasons for which floor is left out. Plans give the first five.
const (
	TooNarrow      = "too narrow"
	Unreachable    = "no robot can reach it"
	NotWorthDetour = "not worth a detour"
	TooFar         = "too far for one charge"
	NoManoeuvre    = "no room to manoeuvre"
	// CutOff is floor of the job that the robots at work no longer have a way to.
	CutOff = "cut off"
	// Blocked is floor under or beside something that the map does not show.
	Blocked = "blocked by a stopped robot or an obstacle"
	// NotDriven is floor that a plan promised, and that no robot passed over.
	NotDriven = "not driven over"
)

// Loss is the floor that is left out for one reason.
type Loss struct {
	Reason string
	Floor  *raster.Mask
}

// Balance is a job at one moment. Swept and the Losses do not overlap, and together are Job.
type Balance struct {
	raster.Placement
	Job, Swept *raster.Mask
	Losses     []Loss
}

// ScrapArea is the square metres from which a piece of floor that a plan leaves out is no mere scrap.
func ScrapArea(minArea, toolWidth float64) float64 { return max(4*minArea, toolWidth*toolWidth) }

// Shortfall words the floor that is left, as in "41.9 m² cut off, 0.3 m² not driven over". It is empty if that is
// only scraps: no patch of minArea, in square metres, and under a hundredth of the job. What no plan thought
// worth a detour counts only from ScrapArea, and so do the corners that a vehicle cannot get into, unless those sum to a tenth of the job.
func (b Balance) Shortfall(minArea, toolWidth float64) string {
	isScrap := func(loss Loss) bool { return loss.Reason == NotWorthDetour || loss.Reason == NoManoeuvre }
	lost, scraps := b.NewMask(), 0
	for _, loss := range b.Losses {
		if isScrap(loss) {
			scraps += loss.Floor.Count()
		}
	}
	for _, loss := range b.Losses {
		if isScrap(loss) && scraps < b.Job.Count()/10 {
			loss.Floor = b.Patches(loss.Floor, ScrapArea(minArea, toolWidth))
		}
		lost = lost.Union(loss.Floor)
	}
	if b.Area(lost) < max(minArea, b.Area(b.Job)/100) && b.Patches(lost, minArea).Count() == 0 {
		return ""
	}
	losses := slices.Clone(b.Losses)
	slices.SortStableFunc(losses, func(p, q Loss) int { return q.Floor.Count() - p.Floor.Count() })
	var words []string
	for i, loss := range losses {
		if area := b.Area(loss.Floor); i == 0 || area >= 0.05 {
			words = append(words, fmt.Sprintf("%.1f m² %s", area, loss.Reason))
		}
	}
	return strings.Join(words, ", ")
}

// piece is the layout of planner.MissedArea, which this package cannot name.
type piece[R ~string] = struct {
	Area    float64
	Outline orb.Polygon
	Reason  R
}

// Losses gives the reasons for which a plan leaves some floor: Unreachable, TooNarrow and NotWorthDetour, in that order.
func (r *Reach) Losses(left *raster.Mask) []Loss {
	unreachable, narrow := r.Beyond(left)
	return []Loss{{Unreachable, unreachable}, {TooNarrow, narrow}, {NotWorthDetour, left.Intersection(r.Sweepable)}}
}

// LeastListed is the pixels of the smallest loss that a plan lists: more than a square 0.1 m, or a quarter of the tool, wide.
func (f *Floor) LeastListed() int {
	side := min(f.Tool/2, 0.1/f.Resolution)
	return int(side*side+1e-6) + 1
}

// Pieces outlines the connected parts of some losses in world metres, largest first, down to a number of pixels.
func Pieces[P ~piece[R], R ~string](p raster.Placement, losses []Loss, leastPixels int) (pieces []P) {
	for _, loss := range losses {
		parts := loss.Floor.Parts()
		for part, outline := range parts.Outlines(leastPixels) {
			if outline != nil {
				pieces = append(pieces, P{p.AreaOf(parts.Area[part]), project.Polygon(outline, p.ToWorld()), R(loss.Reason)})
			}
		}
	}
	slices.SortStableFunc(pieces, func(a, b P) int { return cmp.Compare(piece[R](b).Area, piece[R](a).Area) })
	return pieces
}
