package mapfile

import "math"

// The ways in which Nav2 turns shades into occupancy.
const (
	modeTrinary = "trinary"
	modeScale   = "scale"
	modeRaw     = "raw"
)

const opaque = 255

// rule is how a map's YAML file says to read its image.
type rule struct {
	mode                       string
	negate                     bool
	freeThresh, occupiedThresh float64
}

// occupancy follows Nav2's current loader, which compares in float32 and lets free win a tie.
func (r rule) occupancy(grey uint8) int8 {
	if r.mode == modeRaw {
		if grey > uint8(occupied) {
			return unknown
		}
		return int8(grey)
	}
	p := float32(grey) / 255
	if !r.negate {
		p = 1 - p
	}
	low, high := float32(r.freeThresh), float32(r.occupiedThresh)
	switch {
	case p <= low:
		return free
	case p >= high:
		return occupied
	case r.mode == modeScale:
		return int8(math.Round(float64((p - low) / (high - low) * 100)))
	default:
		return unknown
	}
}

// reading applies a rule to the pixels of one image.
type reading struct {
	rule
	byGrey [256]int8
	// greys counts the opaque pixels of each grey.
	greys [256]int
}

func (r rule) newReading(options Options) *reading {
	result := &reading{rule: r}
	for grey := range result.byGrey {
		result.byGrey[grey] = r.occupancy(uint8(grey))
	}
	if r.isSavers() && options.GreyUnknown {
		result.byGrey[savedUnknown] = unknown
	}
	return result
}

// isSavers says that the rule is of the kind that map savers write.
func (r rule) isSavers() bool { return r.mode == modeTrinary && !r.negate }

func (r *reading) pixel(grey, alpha uint8) int8 {
	if alpha != opaque && r.mode != modeRaw {
		return unknown
	}
	r.greys[grey]++
	return r.byGrey[grey]
}

// greyRow is pixel for a row of opaque greys. It counts them by runs, as maps are mostly made of those.
func (r *reading) greyRow(row []int8, greys []uint8) {
	for x := 0; x < len(row); {
		grey, first := greys[x], x
		for value := r.byGrey[grey]; x < len(row) && greys[x] == grey; x++ {
			row[x] = value
		}
		r.greys[grey] += x - first
	}
}

func luma(red, green, blue uint8) uint8 {
	return uint8((299*uint32(red) + 587*uint32(green) + 114*uint32(blue)) / 1000)
}

// toByte scales a sample from 0..largest to 0..255.
func toByte(sample, largest int) uint8 {
	return uint8((sample*255 + largest/2) / largest)
}
