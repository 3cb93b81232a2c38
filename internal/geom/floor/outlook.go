package floor

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Outlook is what keeps a fleet from the floor that it was asked for, and what would help. Areas are in square metres.
type Outlook struct {
	// Shut words how much of the floor the fleet has no way to. It is empty unless that is much.
	Shut    string
	Pinches []Pinch
	// MarginArea is the floor that would be sweepable but for the margin.
	MarginArea float64
	// Warnings hold Shut with its cures, and any other doubt about the floor.
	Warnings []string
}

// The shares of the asked floor from which a loss is much. Most maps have some floor that is walled in,
// such as the insides of shelves, but all of a zone is meant.
const (
	muchPinched  = 0.05
	muchWalledIn = 0.1
	muchOfAZone  = 0.02
)

// Outlook passes over the floor in known, if that is set, as a loss that has been told of in another way.
func (r *Reach) Outlook(known *raster.Mask) (o Outlook) {
	lost, asked := r.Asked.Without(r.Sweepable), r.Area(r.Asked)
	if known != nil {
		lost = lost.Without(known)
	}
	// What the margin costs has been lost to it, whether or not that was told.
	regained := r.NewMask()
	if r.Spec.Margin > 0 && !r.Spec.CellMoves {
		regained = r.sweepableWith(func(rules *Rules) { rules.Margin = 0 }).Without(r.Sweepable)
		o.MarginArea = r.Area(regained)
	}
	paper := r.Paper()
	if paper != nil {
		if swept := r.Area(paper.Intersection(r.Sweepable)); swept > r.Area(paper)/2 {
			o.warn("the plan sweeps %.1f m² that look like the paper round a drawing, outside its %.1f m²; "+
				"if so, start inside, and give a boundary or shut the outer doors in the map", swept, asked-r.Area(paper))
		} else {
			lost, asked = lost.Without(paper), asked-r.Area(paper)
		}
	}
	pinched, walledIn := muchPinched*asked, muchWalledIn*asked
	if len(r.Spec.Zone)+len(r.Spec.RoomNames) > 0 {
		pinched, walledIn = muchOfAZone*asked, muchOfAZone*asked
	}
	if lost.Count() == 0 || r.Area(lost) < pinched {
		return o
	}
	if shut, _ := r.Beyond(lost); r.Area(shut) >= pinched {
		o.Pinches = r.pinches(lost, pinched/5)
		if r.Area(shut) >= walledIn || len(o.Pinches) > 0 {
			o.Shut = fmt.Sprintf("the robots reach only %.1f m², and have no way to another %.1f m²", r.Area(r.Sweepable), r.Area(shut))
			o.warn("%s; %s", o.Shut, r.cure(o.Pinches, shut, r.Area(regained.Intersection(shut))))
		}
	}
	if pixels, won := r.bestDespeckle(lost, pinched); pixels > 0 {
		o.warn("specks of up to %s cost %.1f m²; if they are noise, pass --despeckle %d or set the parameter despeckle", counted(pixels, "pixel"), won, pixels)
	}
	return o
}

func (o *Outlook) warn(format string, args ...any) {
	o.Warnings = append(o.Warnings, fmt.Sprintf(format, args...))
}

// cure says how to get to floor that is shut off, of which the margin alone shuts off some square metres.
func (r *Reach) cure(pinches []Pinch, shut *raster.Mask, byMargin float64) string {
	if len(pinches) == 0 {
		parts := shut.Parts()
		largest := slices.Index(parts.Area, slices.Max(parts.Area))
		chosen := make([]bool, len(parts.Area))
		chosen[largest] = true
		return fmt.Sprintf("no gap leads to the largest piece, around %s, so open its door in the map or start a robot there",
			place(r.ToWorld()(parts.Mask(chosen).Bound().Center())))
	}
	cure := "clear it in the map, or lower the robot radius"
	if byMargin >= pinches[0].Area/2 {
		cure = fmt.Sprintf("without the margin of %.3g m they would reach %.1f m² of that", r.Spec.Margin, byMargin)
	}
	return fmt.Sprintf("%s, where the body and margin need more than %.2f m; %s", pinches[0], 2*r.Radius*r.Resolution, cure)
}

func (p Pinch) String() string {
	return fmt.Sprintf("%.1f m² lie behind a gap of %.2f m at %s", p.Area, p.Width, place(p.At))
}

// sweepableWith is what the same fleet could sweep under rules that take nothing from its floor.
func (r *Reach) sweepableWith(loosen func(*Rules)) *raster.Mask {
	spec := r.Spec
	spec.Terrain = nil
	loosen(&spec.Rules)
	f := Prepare(spec)
	reached := make([]bool, len(f.Parts.Area))
	for part, first := range r.Parts.First {
		if now := f.Parts.At(first); r.Reached[part] && now >= 0 {
			reached[now] = true
		}
	}
	return f.Reach(reached).Sweepable
}

// bestDespeckle is the least size of speck whose removal wins about as much of some lost floor as any, if that
// is at least an area. It tries none that is larger than a table's foot.
func (r *Reach) bestDespeckle(lost *raster.Mask, least float64) (pixels int, won float64) {
	const largestArea, mostPixels = 0.02, 16
	size := mostPixels
	for size > 2 && r.AreaOf(size) > largestArea*(1+rounding) {
		size /= 2
	}
	if r.Padded || r.Spec.CellMoves || r.AreaOf(1) > largestArea {
		return 0, 0
	}
	for ; size > r.Spec.Despeckle; size /= 2 {
		area := r.Area(r.sweepableWith(func(rules *Rules) { rules.Despeckle = size }).Intersection(lost))
		if area < least {
			break
		}
		pixels, won, least = size, area, max(least, 0.9*area)
	}
	return pixels, won
}

func place(p orb.Point) string { return fmt.Sprintf("(%.1f, %.1f)", p[0], p[1]) }

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
