package render

import (
	"image/color"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/planner"
)

type colour = color.NRGBA

var hex = palette.Hex

var (
	paper       = hex(0xffffff)
	ink         = hex(0x1f2933)
	faintInk    = hex(0x66727f)
	wall        = hex(0x2b3440)
	unexplored  = hex(0xd5dae0)
	sweptFloor  = hex(0xcdebd6)
	slowGround  = hex(0xa07a3c)
	keepoutTint = hex(0x5b4a63)
	alarm       = hex(0xc40d26)
	failed      = hex(0x8a939c)
)

// missReasons run from the floor that could have been swept, in the strongest red, to that which could not.
var missReasons = []struct {
	reason planner.MissReason
	colour colour
}{
	{planner.MissNotWorthDetour, hex(0xe8112d)},
	{floor.NotDriven, hex(0xef4b5c)},
	{floor.Blocked, hex(0xb3243b)},
	{planner.MissNoManoeuvre, hex(0xf2606d)},
	{planner.MissTooNarrow, hex(0xf5737f)},
	{floor.CutOff, hex(0xc2416b)},
	{planner.MissTooFar, hex(0xf7989f)},
	{planner.MissUnreachable, hex(0xf9bcc0)},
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
