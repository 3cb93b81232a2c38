package mapfile

import (
	"encoding/binary"
	"math"
)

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

func (r *reading) pixel(grey, alpha uint8) int8 { return r.run(grey, alpha, 1) }

// run gives the value of some pixels of one shade, and counts them.
func (r *reading) run(grey, alpha uint8, pixels int) int8 {
	if alpha != opaque && r.mode != modeRaw {
		return unknown
	}
	r.greys[grey] += pixels
	return r.byGrey[grey]
}

// greyRow is pixel for a row of opaque greys. It counts them by runs, as maps are mostly made of those.
func (r *reading) greyRow(row []int8, greys []uint8) {
	for x := 0; x < len(row); {
		grey, first := greys[x], x
		value := r.byGrey[grey]
		eight, values := uint64(grey)*0x0101010101010101, [8]int8{value, value, value, value, value, value, value, value}
		for ; x+8 <= len(row) && binary.LittleEndian.Uint64(greys[x:]) == eight; x += 8 {
			*(*[8]int8)(row[x:]) = values
		}
		for ; x < len(row) && greys[x] == grey; x++ {
			row[x] = value
		}
		r.greys[grey] += x - first
	}
}

// colourRow is pixel for a row of red, green, blue and alpha.
func (r *reading) colourRow(row []int8, colours []uint8) {
	for from, to := 0, 0; from < len(row); {
		c := [4]uint8(colours[4*from:])
		for to < len(row) && [4]uint8(colours[4*to:]) == c {
			to++
		}
		for value := r.run(luma(c[0], c[1], c[2]), c[3], to-from); from < to; from++ {
			row[from] = value
		}
	}
}

func luma(red, green, blue uint8) uint8 {
	return uint8((299*uint32(red) + 587*uint32(green) + 114*uint32(blue)) / 1000)
}

// toByte scales a sample from 0..largest to 0..255.
func toByte(sample, largest int) uint8 {
	return uint8((sample*255 + largest/2) / largest)
}
