package render

import (
	"image/color"
	"math"

	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

type colour = color.NRGBA

func hex(rgb uint32) colour {
	return colour{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}

var (
	paper       = hex(0xffffff)
	ink         = hex(0x1f2933)
	faintInk    = hex(0x66727f)
	wall        = hex(0x2b3440)
	unexplored  = hex(0xd5dae0)
	sweptFloor  = hex(0xcdebd6)
	slowGround  = hex(0xa07a3c)
	keepoutTint = hex(0x5b4a63)
	failed      = hex(0x8a939c)
)

// missReasons run from the floor that could have been swept, in the strongest red, to that which could not.
var missReasons = []struct {
	reason planner.MissReason
	colour colour
}{
	{planner.MissNotWorthDetour, hex(0xe8112d)},
	{survey.NotDriven, hex(0xef4b5c)},
	{planner.MissTooNarrow, hex(0xf5737f)},
	{planner.MissUnreachable, hex(0xf9bcc0)},
}

// firstColours stay apart from each other and from red, which marks missed floor.
var firstColours = []uint32{0x1f6fd0, 0xe07b00, 0x14934f, 0x8e44c9, 0x009eb3, 0xa89500, 0xd0409f, 0x7a5230, 0x3b3f9e, 0x6b9e1a}

// robotColour gives large fleets hues a golden angle apart, in three depths.
func robotColour(index int) colour {
	if index < len(firstColours) {
		return hex(firstColours[index])
	}
	_, turn := math.Modf(float64(index) * (math.Phi - 1))
	hue := 25 + 300*turn
	value := []float64{0.80, 0.62, 0.48}[index%3]
	channel := func(offset float64) uint8 {
		k := math.Mod(offset+hue/60, 6)
		return uint8(255 * value * (1 - 0.88*max(0, min(k, 4-k, 1))))
	}
	return colour{R: channel(5), G: channel(3), B: channel(1), A: 255}
}

func translucent(c colour, opacity float64) colour {
	c.A = uint8(255 * opacity)
	return c
}

// mix returns a with the given share of b.
func mix(a, b colour, share float64) colour {
	blend := func(x, y uint8) uint8 { return uint8(float64(x) + (float64(y)-float64(x))*share + 0.5) }
	return colour{R: blend(a.R, b.R), G: blend(a.G, b.G), B: blend(a.B, b.B), A: 255}
}
