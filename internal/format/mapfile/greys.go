package mapfile

import (
	"fmt"
	"slices"
)

// savedUnknown is the grey that map savers write for unknown space. Lossy saving, or an editor's colour profile,
// moves it by up to drift.
const savedUnknown, drift = 205, 12

// count sums the opaque pixels from one grey to another that load with a value.
func (r *reading) count(from, to int, value int8) (pixels int) {
	for grey := from; grey <= to; grey++ {
		if r.byGrey[grey] == value {
			pixels += r.greys[grey]
		}
	}
	return pixels
}

func (r *reading) pixels() int {
	return r.count(0, 255, free) + r.count(0, 255, unknown) + r.count(0, 255, occupied)
}

// hasDrifted says that much of the image is a little lighter than the savers' unknown, and loads as free.
// The rays of a laser map fade through those greys too, but no less through the lighter ones.
func (r *reading) hasDrifted() bool {
	near, beyond := r.count(savedUnknown+1, savedUnknown+drift, free), r.count(savedUnknown+drift+1, savedUnknown+2*drift, free)
	return r.isSavers() && 500*near > r.pixels() && near > 4*beyond
}

// keepDriftUnknown makes unknown every free grey that is nearer to the savers' unknown than to white.
func (r *reading) keepDriftUnknown() {
	for grey := savedUnknown - drift; grey <= savedUnknown+2*drift; grey++ {
		if r.byGrey[grey] == free {
			r.byGrey[grey] = unknown
		}
	}
	clear(r.greys[:])
}

// greyAsFree counts the pixels that were meant as unknown and load as free, and gives their commonest grey.
func (r *reading) greyAsFree() (pixels, grey int) {
	switch {
	case r.hasDrifted():
		lighter := r.greys[savedUnknown+1 : savedUnknown+drift+1]
		return r.count(savedUnknown-drift, savedUnknown+drift, free), savedUnknown + 1 + slices.Index(lighter, slices.Max(lighter))
	case r.isSavers():
		return r.count(savedUnknown, savedUnknown, free), savedUnknown
	}
	return 0, savedUnknown
}

// midGrey counts the pixels that load as unknown although they are plainly darker than the savers' grey.
func (r *reading) midGrey() int {
	if !r.isSavers() {
		return 0
	}
	return r.count(0, savedUnknown-drift, unknown)
}

// wallsAsFree words how the rule makes floor of what looks like walls, or is empty.
func (r *reading) wallsAsFree() string {
	const white, midway = 254, 127
	switch {
	case r.mode == modeRaw:
		if r.greys[white] > 0 && r.greys[0] > 0 && slices.Max(r.greys[1:occupied+1]) == 0 {
			return "mode is raw, so black is floor, but the image has a map saver's black walls and white floor; write mode: trinary"
		}
	case r.negate:
		if 100*r.greys[savedUnknown] > r.pixels() && r.greys[white] > r.greys[0] && r.count(0, 0, free) > 0 {
			return "negate makes black floor, but the image has a map saver's black walls and white floor; write negate: 0"
		}
	case r.count(0, midway, free) > 0 && r.freeThresh <= r.occupiedThresh:
		return fmt.Sprintf("free_thresh is %v, so dark grey counts as free and paths may cross walls; 0.196 is usual", r.freeThresh)
	}
	return ""
}
