package sim

import "slices"

// tool is a robot's brush or blade. It runs until it is told otherwise.
type tool struct {
	toolOff bool
	// sweeping holds the ranges of the robot's Track that were driven with it on, but for one that began at onFrom.
	sweeping [][2]int
	onFrom   int
}

// SwitchTool starts or stops the tool.
func (r *Robot) SwitchTool(on bool) {
	if on == r.toolOff {
		r.sweeping, r.onFrom, r.toolOff = r.Sweeping(), r.pin(), !on
	}
}

// Sweeping gives the first and last index in Track of each stretch that was driven with the tool on.
func (r *Robot) Sweeping() [][2]int {
	ranges := append([][2]int{}, r.sweeping...)
	if last := len(r.Track) - 1; !r.toolOff && last > r.onFrom {
		ranges = append(ranges, [2]int{r.onFrom, last})
	}
	return slices.Clip(ranges)
}

// pin gives the index of the robot's place in its Track, and keeps that point there.
func (r *Robot) pin() int {
	r.pinned = len(r.Track) - 1
	return r.pinned
}
