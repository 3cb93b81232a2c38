package areafile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// ownSystem labels the files that Write makes, which are in metres however small their polygons are.
const ownSystem = "metres in the map's frame"

// Write gives polygons as GeoJSON. If they are Tidied, Load gives them back exactly.
func Write(w io.Writer, polygons orb.MultiPolygon) error {
	type object = map[string]any
	features := []object{}
	for _, polygon := range polygons {
		features = append(features, object{"type": "Feature", "properties": object{}, "geometry": object{"type": "Polygon", "coordinates": polygon}})
	}
	return json.NewEncoder(w).Encode(object{
		"type": "FeatureCollection", "crs": object{"type": "name", "properties": object{"name": ownSystem}}, "features": features,
	})
}

// Tidied checks polygons in metres as Load would, and gives them with their rings closed and wound.
func Tidied(polygons orb.MultiPolygon) (tidied orb.MultiPolygon, err error) {
	const farthest = 1e8
	isFar := func(p orb.Point) bool { return !(math.Abs(p[0]) < farthest && math.Abs(p[1]) < farthest) }
	tidied = polygons.Clone()
	for _, polygon := range tidied {
		if len(polygon) == 0 {
			return nil, errors.New("a polygon has no outline; give it at least three corners")
		}
		for i, ring := range polygon {
			if slices.ContainsFunc(ring, isFar) {
				return nil, errors.New("a corner is far off any map; give it in metres in the map's frame")
			}
			if polygon[i], err = newRing(ring); err != nil {
				return nil, err
			}
		}
		if err := tidy(polygon, func(p orb.Point) string { return fmt.Sprintf("(%.2f, %.2f)", p[0], p[1]) }); err != nil {
			return nil, err
		}
	}
	return tidied, nil
}
