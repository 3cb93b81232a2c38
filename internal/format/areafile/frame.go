package areafile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/geom/earth"
	"github.com/fleetcover/fleetcover/internal/settings"
)

// Frame is the map's frame, into which files are read.
type Frame struct {
	// Datum is nil if the frame has no place on the Earth.
	Datum *earth.Datum
	// Unplaced says that the next file is itself the map, so that no metres have a meaning yet.
	Unplaced bool

	units string
}

// NewFrame checks the settings.
func NewFrame(place settings.Place) (*Frame, error) {
	datum, err := place.OnEarth()
	return &Frame{Datum: datum, units: place.Units}, err
}

// place checks a drawing and brings it into the frame.
func (f *Frame) place(d *Drawing) (err error) {
	if d.InDegrees, err = f.isInDegrees(d); err != nil {
		return err
	}
	spell := func(p orb.Point) string { return fmt.Sprintf("(%.2f, %.2f)", p[0], p[1]) }
	if d.InDegrees {
		if err := f.project(d); err != nil {
			return err
		}
		spell = func(p orb.Point) string {
			p = f.Datum.ToDegrees(p)
			return fmt.Sprintf("(%.6f, %.6f)", p[0], p[1])
		}
	}
	f.Unplaced = false
	for i, polygon := range d.Polygons {
		if err := tidy(polygon, spell); err != nil {
			return fmt.Errorf("polygon %d: %w", i+1, err)
		}
	}
	return nil
}

var (
	webMercator = pattern.Lazy(`\b(3857|3785|900913|102100|3395)$`)
	// metric are UTM's zones on the common datums, and the larger national grids. Many other projections are in feet.
	metric     = pattern.Lazy(`\b(32[67]\d\d|258\d\d|269[0-2]\d|283\d\d|78[45]\d|319[6-8]\d|3146\d|27700|2154|28992|3035|2056|21781|3006|3067|2193|2180|31370|2157)$`)
	geographic = pattern.Lazy(`(?i)(CRS:?(84|83|27)|\b4\d\d\d)$`)
)

func (f *Frame) isInDegrees(d *Drawing) (bool, error) {
	// A polygon that spans less than tiny is no floor in metres. One that spans huge is no field in degrees.
	const tiny, small, huge = 0.05, 0.2, 2
	corners, span := d.corners(), 0.0
	for _, polygon := range d.Polygons {
		span = max(span, spanOf(polygon[0]))
	}
	fits := !slices.ContainsFunc(corners, func(p orb.Point) bool { return !earth.IsPlace(p) && !earth.IsPlace(earth.Swapped(p)) })
	// Programs that know no better label metres as WGS 84, so that label alone settles nothing.
	isLabelled := geographic().MatchString(d.system)
	switch {
	case d.isKML:
		return true, nil
	case d.system == ownSystem:
		return false, nil
	case f.units == settings.UnitsMetres || f.units == settings.UnitsDegrees:
		return f.units == settings.UnitsDegrees, nil
	case webMercator().MatchString(d.system):
		return false, errors.New("it is in Mercator's projection, whose metres are not true; export it in longitude and latitude (EPSG:4326), or in UTM")
	case f.Unplaced && !fits && strings.Contains(strings.ToUpper(d.system), "EPSG") && !isLabelled && !metric().MatchString(d.system):
		return false, fmt.Errorf("its projection, %.60q, may be in feet; export it in longitude and latitude (EPSG:4326) or, if these are metres, pass --units metres", d.system)
	case !fits || span >= huge || span == 0 || d.system != "" && !isLabelled && span >= small:
		return false, nil
	case f.Datum == nil && !f.Unplaced:
		return span < tiny, nil
	case span < small || isLabelled:
		return true, nil
	case f.Datum != nil && f.Datum.Distance(corners[0]) > earth.Range && f.Datum.Distance(earth.Swapped(corners[0])) > earth.Range:
		return false, nil
	}
	return false, fmt.Errorf("its polygons span only %.2g, which could be metres or degrees; say which with --units metres or --units degrees", span)
}

// spanOf is the longer side of a ring's bound. One in degrees may lie across the date line.
func spanOf(ring orb.Ring) float64 {
	bound := ring.Bound()
	width := bound.Right() - bound.Left()
	if !slices.ContainsFunc(ring, func(p orb.Point) bool { return math.Abs(math.Abs(p[0])-179.5) > 0.5 }) && width > 180 {
		width = 360 - width
	}
	return max(width, bound.Top()-bound.Bottom())
}

func (d *Drawing) corners() (corners []orb.Point) {
	for _, polygon := range d.Polygons {
		for _, ring := range polygon {
			corners = append(corners, ring...)
		}
	}
	return corners
}

func (f *Frame) project(d *Drawing) error {
	corners := d.corners()
	if at := slices.IndexFunc(corners, func(p orb.Point) bool { return !earth.IsPlace(p) }); at >= 0 {
		if p := corners[at]; earth.IsPlace(earth.Swapped(p)) {
			return fmt.Errorf("a latitude of %v is past the pole, so latitude and longitude seem swapped; write the longitude first, as in %v, %v", p[1], p[1], p[0])
		}
		return fmt.Errorf("(%v, %v) is no longitude and latitude; correct it or, for GeoJSON in metres, pass --units metres", corners[at][0], corners[at][1])
	}
	switch {
	case f.Datum == nil && f.Unplaced:
		f.Datum = southWestOf(corners)
	case f.Datum == nil:
		return errors.New("it is in longitude and latitude, and the map in metres; say where the map's origin is with --datum LAT,LON " +
			"or the parameter datum or, if these are metres, pass --units metres")
	}
	for _, p := range corners {
		switch distance := f.Datum.Distance(p); {
		case distance <= earth.Range:
		case f.Datum.Distance(earth.Swapped(p)) <= earth.Range:
			return fmt.Errorf("(%v, %v) is %.0f km from the map's origin, so latitude and longitude seem swapped; "+
				"files give the longitude first, and a datum the latitude", p[0], p[1], distance/1000)
		default:
			return fmt.Errorf("(%v, %v) is %.0f km from the map's origin, and the limit is %d; check the datum and the units, or plan far fields apart",
				p[0], p[1], distance/1000, earth.Range/1000)
		}
	}
	project.MultiPolygon(d.Polygons, f.Datum.ToMetres)
	for i, mark := range d.Marks {
		// The projection would fold the far side of the Earth onto the field.
		if d.Marks[i].At = f.Datum.ToMetres(mark.At); f.Datum.Distance(mark.At) > earth.Range {
			d.Marks[i].At = orb.Point{2 * earth.Range, 2 * earth.Range}
		}
	}
	return nil
}

// southWestOf is a datum from which some places all lie to the north and east, with no more digits than anyone would type.
func southWestOf(places []orb.Point) *earth.Datum {
	first := places[0]
	west, south := 0.0, first.Lat()
	for _, p := range places {
		west, south = min(west, math.Remainder(p.Lon()-first.Lon(), 360)), min(south, p.Lat())
	}
	round := func(degrees float64) float64 { return math.Round(degrees*1e7) / 1e7 }
	return &earth.Datum{Latitude: round(south), Longitude: round(math.Remainder(first.Lon()+west, 360))}
}

// Start brings a start that may be in degrees into the frame. It is taken to be if that puts it anywhere near the map.
func (f *Frame) Start(given orb.Point, isOnMap func(metres orb.Point) bool) (metres orb.Point, inDegrees bool, err error) {
	if f.Datum == nil {
		return given, false, nil
	}
	isNear := func(p orb.Point) bool { return f.Datum.Distance(p) <= earth.Range }
	switch swapped := earth.Swapped(given); {
	case isNear(given) && isOnMap(f.Datum.ToMetres(given)):
		return f.Datum.ToMetres(given), true, nil
	case isNear(swapped) && (!isNear(given) || isOnMap(f.Datum.ToMetres(swapped))):
		return given, true, fmt.Errorf("latitude and longitude seem swapped, in its start or in the map; give the longitude first in both, as in %v,%v", swapped[0], swapped[1])
	case isNear(given):
		return given, true, fmt.Errorf("longitude %v, latitude %v is off the map, %.0f m from its origin; correct it", given[0], given[1], f.Datum.Distance(given))
	}
	return given, false, nil
}
