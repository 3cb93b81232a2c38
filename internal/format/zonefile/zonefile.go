// Package zonefile reads the floor to be swept from GeoJSON whose coordinates are metres in the map's frame.
package zonefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

const maxFile = 16 * textfile.MiB

// Load returns every polygon in a GeoJSON file, with rings closed and wound as orb expects.
func Load(path string) (orb.MultiPolygon, error) {
	return textfile.Parse(path, maxFile, "simplify its polygons", parse)
}

// parse walks the JSON itself. The decoder in orb/geojson takes neither quoted numbers nor other letter case,
// reads a short position as zeros, and cannot say where a fault lies.
func parse(text []byte) (orb.MultiPolygon, error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		cure := "check the commas, brackets and double quotes, and remove any comments"
		if bytes.ContainsRune(text, utf8.RuneError) {
			cure = "save the file as UTF-8, and " + cure
		}
		return nil, fmt.Errorf("line %d: not valid JSON: %w; %s", textfile.LineAt(text, max(int(syntax.Offset)-1, 0)), syntax, cure)
	}
	tokens := json.NewDecoder(bytes.NewReader(text))
	tokens.UseNumber()
	zone, err := readObject(decode(tokens, text))
	if err == nil && len(zone) == 0 {
		err = errors.New("it holds no polygon; draw the zone as a Polygon or MultiPolygon")
	}
	return zone, err
}

// repeated stands for the values of a key that an object has twice, and finds the line of the second.
type repeated func() int

// decode reads the next value of valid JSON, with keys in lower case. Unmarshal would keep a repeated key's last value.
func decode(tokens *json.Decoder, text []byte) any {
	value, _ := tokens.Token()
	switch value {
	case json.Delim('['):
		list := []any{}
		for tokens.More() {
			list = append(list, decode(tokens, text))
		}
		value = list
	case json.Delim('{'):
		object := map[string]any{}
		for tokens.More() {
			key, offset := strings.ToLower(strings.TrimSpace(asText(decode(tokens, text)))), int(tokens.InputOffset())
			_, twice := object[key]
			if object[key] = decode(tokens, text); twice {
				object[key] = repeated(func() int { return textfile.LineAt(text, offset) })
			}
		}
		value = object
	default:
		return value
	}
	_, _ = tokens.Token() // the closing bracket
	return value
}

func readObject(value any) (orb.MultiPolygon, error) {
	object, ok := value.(map[string]any)
	if !ok {
		return nil, errors.New(`expected a GeoJSON object, such as {"type": "Polygon", "coordinates": [[[x, y], ...]]}`)
	}
	typeName, err := member(object, "type")
	if err != nil {
		return nil, err
	}
	kind, _ := typeName.(string)
	key, read := "coordinates", readObjects
	switch strings.ToLower(strings.TrimSpace(kind)) {
	case "featurecollection":
		key = "features"
	case "geometrycollection":
		key = "geometries"
	case "feature":
		key, read = "geometry", readObject
	case "multipolygon":
		read = func(value any) (orb.MultiPolygon, error) { return readList(value, "polygon", readPolygon) }
	case "polygon":
		read = func(value any) (orb.MultiPolygon, error) {
			polygon, err := readPolygon(value)
			return orb.MultiPolygon{polygon}, err
		}
	case "point", "multipoint", "linestring", "multilinestring":
		return nil, fmt.Errorf("a %s encloses no floor; remove it, or make it a Polygon", kind)
	default:
		known := []string{"Polygon", "MultiPolygon", "Feature", "FeatureCollection", "GeometryCollection"}
		return nil, fmt.Errorf("unknown type %.40q; %s", asText(typeName), spelling.Hint(kind, known))
	}
	content, err := member(object, key)
	if err != nil || content == nil && key == "geometry" { // a feature may have no place
		return nil, err
	}
	return read(content)
}

func readObjects(value any) (orb.MultiPolygon, error) {
	zones, err := readList(value, "feature", readObject)
	return slices.Concat(zones...), err
}

// member finds a key. GeoJSON allows foreign keys, so a misspelling shows only as an absence.
func member(object map[string]any, key string) (any, error) {
	value, given := object[key]
	if line, twice := value.(repeated); twice {
		return nil, fmt.Errorf("line %d: the key %q is given twice; keep one", line(), key)
	} else if given {
		return value, nil
	}
	if name, near := spelling.Nearest(key, slices.Sorted(maps.Keys(object))); near {
		return nil, fmt.Errorf("unknown key %.40q; did you mean %q?", name, key)
	}
	return nil, fmt.Errorf("the key %q is missing; add it", key)
}

func readList[T any](value any, itemName string, read func(any) (T, error)) ([]T, error) {
	items, ok := value.([]any)
	if !ok {
		return nil, fmt.Errorf("expected a list of %ss; check the depth of the brackets", itemName)
	}
	list := make([]T, len(items))
	for i, item := range items {
		var err error
		if list[i], err = read(item); err != nil {
			return nil, fmt.Errorf("%s %d: %w", itemName, i+1, err)
		}
	}
	return list, nil
}

func readPolygon(value any) (orb.Polygon, error) {
	rings, err := readList(value, "ring", readRing)
	if err == nil && len(rings) == 0 {
		err = errors.New("a polygon has no outline; give it at least three corners")
	}
	for i, ring := range rings {
		if isHole := i > 0; isHole != (ring.Orientation() == orb.CW) {
			ring.Reverse()
		}
	}
	return rings, err
}

func readRing(value any) (orb.Ring, error) {
	points, err := readList(value, "point", readPoint)
	if err != nil {
		return nil, err
	}
	positions := value.([]any)
	if at := slices.IndexFunc(positions, func(p any) bool { return len(p.([]any)) != len(positions[0].([]any)) }); at >= 0 {
		return nil, fmt.Errorf("point 1 and point %d differ in length; write each as [x, y], with points for decimals", at+1)
	}
	if len(points) > 0 && points[0] != points[len(points)-1] {
		points = append(points, points[0])
	}
	if len(points) < 4 || planar.Area(orb.Ring(points)) == 0 {
		return nil, errors.New("it encloses no area; give at least three corners, in order round the outline")
	}
	return points, nil
}

func readPoint(value any) (point orb.Point, err error) {
	numbers, _ := value.([]any)
	if len(numbers) < 2 || len(numbers) > 3 { // a third number is a height
		return point, errors.New("expected [x, y]; a Polygon's coordinates are [[[x, y], ...]], with points for decimals")
	}
	for i := range point {
		if point[i], err = textfile.Number(asText(numbers[i])); err != nil {
			return point, fmt.Errorf("%c %w", "xy"[i], err)
		}
	}
	return point, nil
}

func asText(value any) string {
	if value == nil {
		return "null"
	}
	return fmt.Sprint(value)
}
