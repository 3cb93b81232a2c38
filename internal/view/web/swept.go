package web

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// What a pixel of the swept floor holds. Robots follow, by their place in the fleet.
const (
	unswept = iota
	// byNobody is floor that was swept before the page could watch, as before a restart.
	byNobody
	byFirstRobot
)

// sweptFloor sends the floor on ~/covered as it fills in, with each pixel in the colour of the robot that passed.
type sweptFloor struct {
	on       raster.Placement
	covered  []int8
	sweepers []uint16
	// trails hold each robot's places since the last grid.
	trails []orb.LineString
	// whole and added count the numbers in the part's first piece and in the others.
	whole, added int
}

// sweptPart's Runs hold three numbers each: the pixels skipped since the last run, its length, and its sweeper.
type sweptPart struct {
	*placement
	Runs []int `json:"runs"`
}

func (f *sweptFloor) follow(poses []*planner.Pose) {
	// A robot may drive for long with its tool off.
	const longest = 256
	if len(poses) != len(f.trails) {
		f.trails = make([]orb.LineString, len(poses))
	}
	for i, pose := range poses {
		if trail := f.trails[i]; pose != nil && (len(trail) == 0 || trail[len(trail)-1] != orb.Point{pose.X, pose.Y}) {
			f.trails[i] = append(trail[max(len(trail)-longest, 0):], orb.Point{pose.X, pose.Y})
		}
	}
}

func (f *sweptFloor) paint(stage Stage, message *msgs.OccupancyGrid, toolWidth float64) {
	// A first piece is sent again only when the pieces since have come to far more than it.
	const leastAdded = 300_000
	given, err := gridmsg.ToGrid(message)
	if err != nil {
		return // the mission made it from a map that it had checked
	}
	grid := shrunk(gridmsg.Raster(given))
	moved := grid.Placement != f.on
	if moved {
		f.moveTo(grid.Placement)
	}
	changed := f.compare(grid.Data)
	f.credit(changed, toolWidth)
	if moved || f.added > max(3*f.whole, leastAdded) {
		part := sweptPart{newPlacement(f.on), f.runs(raster.MaskOf(f.on.Width, f.on.Height, f.sweepers, func(by uint16) bool { return by != unswept }))}
		f.whole, f.added = len(part.Runs), 0
		stage.Set(partSwept, part)
	} else if runs := f.runs(changed); len(runs) > 0 {
		f.added += len(runs)
		stage.Add(partSwept, sweptPart{Runs: runs})
	}
}

// moveTo keeps who swept what when the map grows or shifts.
func (f *sweptFloor) moveTo(on raster.Placement) {
	sweepers := make([]uint16, on.Width*on.Height)
	if f.sweepers != nil {
		before := raster.MaskOf(f.on.Width, f.on.Height, f.sweepers, func(by uint16) bool { return by != unswept })
		now, back := on.Import(before, f.on), on.Onto(f.on)
		for p := range now.Pixels() {
			if was := back(p); before.Has(was) {
				sweepers[now.Index(p)] = f.sweepers[before.Index(was)]
			}
		}
	}
	f.on, f.sweepers, f.covered = on, sweepers, nil
}

// compare takes in a grid, and gives the pixels that have become swept or are so no longer.
func (f *sweptFloor) compare(covered []int8) *raster.Mask {
	changed, width := f.on.NewMask(), f.on.Width
	for y := range f.on.Height {
		row := covered[y*width : (y+1)*width]
		if f.covered != nil && slices.Equal(row, f.covered[y*width:(y+1)*width]) {
			continue
		}
		sweepers := f.sweepers[y*width : (y+1)*width]
		for x, value := range row {
			if isSwept := value == floor.Occupied; isSwept != (sweepers[x] != unswept) {
				changed.Add(raster.Pixel{X: x, Y: y})
				if sweepers[x] = unswept; isSwept {
					sweepers[x] = byNobody
				}
			}
		}
	}
	f.covered = covered
	return changed
}

// credit gives newly swept pixels to the robots whose trails pass over them or, since trails cut corners, near them.
func (f *sweptFloor) credit(changed *raster.Mask, toolWidth float64) {
	// The grid may be a little older than the poses.
	const kept = 4
	for _, reach := range []float64{toolWidth / 2, 2 * toolWidth} {
		for robot, trail := range f.trails {
			for i, place := range trail {
				stroke := raster.NewStroke(f.on.ToPixels(trail[max(i-1, 0)]), f.on.ToPixels(place), reach/f.on.Resolution+1)
				for span := range stroke.Spans(f.on.Height) {
					f.creditSpan(changed, span, uint16(byFirstRobot+robot))
				}
			}
		}
	}
	for robot, trail := range f.trails {
		f.trails[robot] = trail[max(len(trail)-kept, 0):]
	}
}

func (f *sweptFloor) creditSpan(changed *raster.Mask, span raster.Span, sweeper uint16) {
	if span.From, span.To = max(span.From, 0), min(span.To, f.on.Width); span.From >= span.To || changed.CountSpan(span) == 0 {
		return
	}
	for p := (raster.Pixel{X: span.From, Y: span.Y}); p.X < span.To; p.X++ {
		if at := changed.Index(p); changed.Has(p) && f.sweepers[at] == byNobody {
			f.sweepers[at] = sweeper
		}
	}
}

func (f *sweptFloor) runs(pixels *raster.Mask) []int {
	runs, end := []int{}, 0
	for span := range pixels.Spans() {
		for from, to := span.Y*f.on.Width+span.From, span.Y*f.on.Width+span.To; from < to; from = end {
			skipped := from - end
			for end = from; end < to && f.sweepers[end] == f.sweepers[from]; {
				end++
			}
			runs = append(runs, skipped, end-from, int(f.sweepers[from]))
		}
	}
	return runs
}
