// Package earth ties a frame in metres to longitude and latitude on WGS 84.
package earth

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	equatorRadius = 6378137
	flattening    = 1 / 298.257223563
	// eccentricity2 is the square of the ellipsoid's eccentricity.
	eccentricity2 = flattening * (2 - flattening)
	radians       = math.Pi / 180
)

// Range is the metres from a datum within which lengths are true to about one part in ten thousand.
const Range = 100_000

// Datum is the place of a frame's origin, in degrees, and the radians from east to its x axis, anticlockwise.
// The frame is the plane that touches the ellipsoid there. The projections in orb are Mercator's, whose lengths are not true.
type Datum struct{ Latitude, Longitude, Yaw float64 }

// vector is in metres from the Earth's centre.
type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func (v vector) plus(scale float64, w vector) vector {
	return vector{v[0] + scale*w[0], v[1] + scale*w[1], v[2] + scale*w[2]}
}

func onSurface(degrees orb.Point) vector {
	sinLon, cosLon := math.Sincos(degrees.Lon() * radians)
	sinLat, cosLat := math.Sincos(degrees.Lat() * radians)
	normal := equatorRadius / math.Sqrt(1-eccentricity2*sinLat*sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - eccentricity2) * sinLat}
}

func (d Datum) place() orb.Point { return orb.Point{d.Longitude, d.Latitude} }

func (d Datum) axes() (x, y, up vector) {
	sinLon, cosLon := math.Sincos(d.Longitude * radians)
	sinLat, cosLat := math.Sincos(d.Latitude * radians)
	sin, cos := math.Sincos(d.Yaw)
	east, north := vector{-sinLon, cosLon, 0}, vector{-sinLat * cosLon, -sinLat * sinLon, cosLat}
	return vector{}.plus(cos, east).plus(sin, north), vector{}.plus(-sin, east).plus(cos, north), vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// ToMetres projects a longitude and latitude into the frame.
func (d Datum) ToMetres(degrees orb.Point) orb.Point {
	x, y, _ := d.axes()
	offset := onSurface(degrees).plus(-1, onSurface(d.place()))
	return orb.Point{offset.dot(x), offset.dot(y)}
}

// ToDegrees is the inverse of ToMetres.
func (d Datum) ToDegrees(metres orb.Point) (degrees orb.Point) {
	x, y, up := d.axes()
	onPlane := onSurface(d.place()).plus(metres[0], x).plus(metres[1], y)
	// Each round lowers the point towards the surface, and gains three digits or more within Range.
	for at, round := onPlane, 0; round < 5; round++ {
		degrees = orb.Point{math.Atan2(at[1], at[0]) / radians, math.Atan2(at[2], (1-eccentricity2)*math.Hypot(at[0], at[1])) / radians}
		at = onPlane.plus(onSurface(degrees).plus(-1, onPlane).dot(up), up)
	}
	return degrees
}

// Distance is the metres in a straight line to a longitude and latitude. It is infinite for numbers that are none.
func (d Datum) Distance(degrees orb.Point) float64 {
	if !IsPlace(degrees) {
		return math.Inf(1)
	}
	offset := onSurface(degrees).plus(-1, onSurface(d.place()))
	return math.Sqrt(offset.dot(offset))
}

// IsPlace says whether a point can be a longitude and latitude.
func IsPlace(p orb.Point) bool { return math.Abs(p.Lon()) <= 180 && math.Abs(p.Lat()) <= 90 }

// Swapped is a point with its two numbers in the other order.
func Swapped(p orb.Point) orb.Point { return orb.Point{p[1], p[0]} }
