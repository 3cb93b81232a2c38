package lattice

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// MostFixed is the number of parts of the floor that may have a direction of their own.
const MostFixed = 32

// Fixed is a part of the floor whose rows run at an angle, in radians from the map's x axis.
type Fixed struct {
	Floor *raster.Mask
	Angle float64
}

// withFixed is the zoning with an area for each fixed part of the core.
func (z *zoning) withFixed(core *raster.Mask, parts []Fixed, pitch float64) *zoning {
	fine := &zoning{side: int(math.Ceil(pitch / 2))}
	fine.width, fine.height = core.Width/fine.side+1, core.Height/fine.side+1
	fine.area = slices.Repeat([]int16{-1}, fine.width*fine.height)
	claim := func(m *raster.Mask, angle float64, fixed bool) {
		if len(fine.angles) == math.MaxInt8 {
			return
		}
		area, claimed := int16(len(fine.angles)), false
		fine.eachRun(m, func(tile int, _ raster.Span) {
			if fine.area[tile] < 0 {
				fine.area[tile], claimed = area, true
			}
		})
		if claimed {
			fine.angles, fine.fixed = append(fine.angles, angle), append(fine.fixed, fixed)
		}
	}
	for _, part := range parts {
		claim(part.Floor.Intersection(core), part.Angle, true)
	}
	for area, own := range z.split(core) {
		claim(own, z.angles[area], z.isFixed(area))
	}
	fine.grow()
	return fine
}

func (z *zoning) isFixed(area int) bool { return z.fixed != nil && z.fixed[area] }
