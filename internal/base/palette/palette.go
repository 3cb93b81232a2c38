// Package palette gives each robot the one colour that it has in every picture and in RViz.
package palette

import (
	"image/color"
	"math"
)

// Distinct is how many robots get colours that cannot be mistaken for each other, with any kind of colour blindness.
const Distinct = 10

var first = [Distinct]uint32{0x1f6fd0, 0xe88600, 0x2aa66a, 0xb4438c, 0x0bafff, 0x8a6b11, 0x68329d, 0xe287b8, 0x175760, 0xc0a050}

// Robot is the colour of the robot at an index of the whole fleet, and not of a plan, which may lack some robots.
// It is never red, which marks missed floor. Past the Distinct ones, hues lie a golden angle apart, in three depths.
func Robot(index int) color.NRGBA {
	if index < Distinct {
		return Hex(first[index])
	}
	_, turn := math.Modf(float64(index) * (math.Phi - 1))
	hue := 25 + 300*turn
	value := []float64{0.80, 0.62, 0.48}[index%3]
	channel := func(offset float64) uint8 {
		k := math.Mod(offset+hue/60, 6)
		return uint8(255 * value * (1 - 0.88*max(0, min(k, 4-k, 1))))
	}
	return color.NRGBA{R: channel(5), G: channel(3), B: channel(1), A: 255}
}

// Hex is the opaque colour 0xRRGGBB.
func Hex(rgb uint32) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}
}
