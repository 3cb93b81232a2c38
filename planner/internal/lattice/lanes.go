package lattice

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

const (
	// offLatticeLane is the price of a wall lane made of moved waypoints, against 1 for a lane of the lattice.
	offLatticeLane = 1.2
	// unevenness is the price, in lanes, that spreads spare width over all gaps instead of one.
	unevenness = 0.05
	// maxStepsPerPitch caps the positions tried for each lane.
	maxStepsPerPitch = 256
)

// profile is a floor seen along one axis of the lattice, in steps across the lanes.
type profile struct {
	origin, step float64
	// begins and ends are the lengths of wall at which the floor begins and ends at each step.
	// A lane on that step is still on the floor.
	begins, ends []float64
}

func newProfile(core, rim *raster.Mask, f frame, axis, stepsPerPitch int, pitch float64) profile {
	low, high := math.Inf(1), math.Inf(-1)
	for pixel := range rim.Pixels() {
		at := f.toLattice(pixel.Centre())[axis]
		low, high = min(low, at), max(high, at)
	}
	p := profile{origin: low - pitch, step: pitch / float64(stepsPerPitch)}
	steps := int((high-low)/p.step) + 2*stepsPerPitch + 2
	p.begins, p.ends = make([]float64, steps), make([]float64, steps)
	for pixel := range rim.Pixels() {
		at := (f.toLattice(pixel.Centre())[axis] - p.origin) / p.step
		for _, side := range raster.Steps {
			if core.Has(pixel.Add(side)) {
				continue
			}
			if outward := f.toLattice(side.Centre())[axis]; outward < 0 {
				p.begins[int(math.Ceil(at-1e-6))] -= outward
			} else {
				p.ends[int(at+1e-6)] += outward
			}
		}
	}
	return p
}

// fitLanes places lanes across one axis, at most a pitch apart, so that they and the extra wall lanes
// that they call for are as short as can be. The first and last lie outside the floor.
func fitLanes(core, rim *raster.Mask, f frame, axis int, pitch float64) []float64 {
	widest := min(int(math.Ceil(2*pitch-1e-6)), maxStepsPerPitch)
	p := newProfile(core, rim, f, axis, widest, pitch)
	// stripPrice is for each unit of wall whose lane is some steps away: the strip is lost, or gets a lane of its own.
	stripPrice := make([]float64, widest+1)
	for steps := range stripPrice {
		strip := float64(steps)*p.step - floor.SweepSlack
		if f == frameAt(0) {
			// Along the map's axes, floor is lost in whole rows of pixels.
			strip = math.Ceil(strip - math.Mod(pitch/2+1e-6, 1))
		}
		stripPrice[steps] = min(max(strip, 0)*floor.Worth/pitch, offLatticeLane)
	}

	count := len(p.begins)
	price, previous := make([]float64, count), make([]int, count)
	// endsAbove[lane] is the price of the walls that end between that lane and the one being placed.
	endsAbove := make([]float64, count)
	length := 0.0
	for lane := 1; lane < count; lane++ {
		length += p.begins[lane] - p.ends[lane-1]
		price[lane] = math.Inf(1)
		if lane < widest {
			price[lane] = 0
		}
		beginsBelow := 0.0
		for gap := 1; gap <= min(widest, lane); gap++ {
			below := lane - gap
			beginsBelow += p.begins[below+1] * stripPrice[gap-1]
			endsAbove[below] += p.ends[lane-1] * stripPrice[gap-1]
			spare := 1 - float64(gap)/float64(widest)
			total := price[below] + beginsBelow + endsAbove[below] + (max(length, 0)+1)*(1+unevenness*spare*spare)
			if 3*gap >= widest && total < price[lane] {
				price[lane], previous[lane] = total, below
			}
		}
	}

	last := count - widest + slices.Index(price[count-widest:], slices.Min(price[count-widest:]))
	var lanes []float64
	for lane := last; ; lane = previous[lane] {
		lanes = append(lanes, p.origin+float64(lane)*p.step)
		if lane < widest {
			break
		}
	}
	slices.Reverse(lanes)
	return lanes
}

// spread adds lanes a pitch apart at both ends until they pass low and high.
func spread(lanes []float64, low, high, pitch float64) []float64 {
	var before []float64
	for at := lanes[0]; at >= low; {
		at -= pitch
		before = append(before, at)
	}
	slices.Reverse(before)
	lanes = append(before, lanes...)
	for at := lanes[len(lanes)-1]; at <= high; {
		at += pitch
		lanes = append(lanes, at)
	}
	return lanes
}
