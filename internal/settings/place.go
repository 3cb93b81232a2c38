package settings

import (
	"fmt"
	"math"

	"github.com/fleetcover/fleetcover/internal/geom/earth"
)

// The values of Place.Units.
const (
	UnitsAuto    = "auto"
	UnitsMetres  = "metres"
	UnitsDegrees = "degrees"
)

// Place says how the coordinates in GeoJSON and KML files relate to the map's frame.
type Place struct {
	Datum []float64
	Units string
}

// Table declares the settings, bound to p, and gives Units its default.
func (p *Place) Table() Table {
	if p.Units == "" {
		p.Units = UnitsAuto
	}
	return Table{
		Floats("datum", &p.Datum, "", -180, 180,
			"where the map's origin is: latitude and longitude in degrees, then optionally the radians from east to its x axis").AtStartOnly(),
		Choice("units", &p.Units, Words(UnitsAuto, UnitsMetres, UnitsDegrees),
			"whether GeoJSON holds metres, or longitude and latitude; auto tells by the polygons' size, and asks if in doubt").AtStartOnly(),
	}
}

// OnEarth checks the datum. It is nil if none is set.
func (p *Place) OnEarth() (*earth.Datum, error) {
	switch d := p.Datum; {
	case len(d) == 0:
		return nil, nil
	case len(d) == 1 || len(d) > 3:
		return nil, fmt.Errorf("the datum is %v; give a latitude and a longitude, with points for decimals, and optionally a yaw", d)
	case math.Abs(d[0]) > 90:
		return nil, fmt.Errorf("the datum's latitude is %v, so the two seem swapped; give the latitude first, as in %v,%v", d[0], d[1], d[0])
	case len(d) == 2:
		return &earth.Datum{Latitude: d[0], Longitude: d[1]}, nil
	case math.Abs(d[2]) > 6.3: // a full turn, as people round it
		return nil, fmt.Errorf("the datum's third number is %v; give a yaw in radians, not degrees or a height", d[2])
	default:
		return &earth.Datum{Latitude: d[0], Longitude: d[1], Yaw: d[2]}, nil
	}
}
