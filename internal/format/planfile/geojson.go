package planfile

import (
	"encoding/json"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/geom/earth"
)

// collection and feature are GeoJSON's. Those of orb/geojson would bring a database's driver into the build.
type (
	collection struct {
		Type          string    `json:"type"`
		Datum         []float64 `json:"datum,omitempty"`
		ToolWidth     float64   `json:"tool_width"`
		RobotRadius   float64   `json:"robot_radius"`
		SweptFraction float64   `json:"swept_fraction"`
		FloorFraction float64   `json:"floor_fraction"`
		Features      []feature `json:"features"`
	}
	feature struct {
		Type       string                 `json:"type"`
		Properties map[string]any         `json:"properties"`
		Geometry   Geometry[orb.Geometry] `json:"geometry"`
	}
)

// Place ties the plan's frame to the Earth. Nil leaves it untied.
func (p *Plan) Place(datum *earth.Datum) *Plan {
	if datum != nil {
		p.Datum = []float64{datum.Latitude, datum.Longitude, datum.Yaw}
	}
	return p
}

// SaveGeoJSON replaces the file at path with the plan's shapes: in longitude and latitude if it has a Datum, or else in metres.
func (p *Plan) SaveGeoJSON(path string) error {
	file := collection{"FeatureCollection", p.Datum, p.ToolWidth, p.RobotRadius, p.Summary.SweptFraction, p.Summary.FloorFraction, nil}
	add := func(kind string, shape orb.Geometry, properties map[string]any) {
		properties["kind"] = kind
		file.Features = append(file.Features, feature{"Feature", properties, newGeometry(p.inInputCoordinates(shape))})
	}
	for _, r := range p.Robots {
		if len(r.Region.Coordinates) > 0 {
			add("region", r.Region.Coordinates, map[string]any{"name": r.Name})
		}
		if len(r.Path) > 1 {
			properties := map[string]any{"name": r.Name, "length": r.Length, "cost": r.Cost, "speed": r.Speed}
			if len(r.Times) > 0 {
				properties["times"] = r.Times
			}
			if len(r.Recharges) > 0 {
				properties["recharges"] = r.Recharges
			}
			if r.Sweeping != nil {
				properties["sweeping"] = r.Sweeping
			}
			if r.Reverse != nil {
				properties["reverse"] = r.Reverse
			}
			add("path", r.Path, properties)
		}
		add("start", orb.Point{r.Start[0], r.Start[1]}, map[string]any{"name": r.Name})
	}
	for _, m := range p.Summary.Missed {
		add("missed", m.Outline.Coordinates, map[string]any{"area": m.Area, "reason": m.Reason})
	}
	for _, pinch := range p.Summary.Pinches {
		add("pinch", pinch.At, map[string]any{"width": pinch.Width, "area": pinch.Area})
	}
	compact, err := json.Marshal(file)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, LayOut(compact))
}

func (p *Plan) inInputCoordinates(shape orb.Geometry) orb.Geometry {
	if p.Datum == nil {
		return shape
	}
	datum := earth.Datum{Latitude: p.Datum[0], Longitude: p.Datum[1], Yaw: p.Datum[2]}
	return project.Geometry(orb.Clone(shape), func(metres orb.Point) orb.Point {
		const tenthOfAMillimetre = 1e9
		degrees := datum.ToDegrees(metres)
		return orb.Point{math.Round(degrees[0]*tenthOfAMillimetre) / tenthOfAMillimetre, math.Round(degrees[1]*tenthOfAMillimetre) / tenthOfAMillimetre}
	})
}
