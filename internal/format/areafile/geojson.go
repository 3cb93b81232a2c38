package areafile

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

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

// readGeoJSON walks the JSON itself. The decoder in orb/geojson takes neither quoted numbers nor other letter case,
// reads a short position as zeros, and cannot say where a fault lies.
func (d *Drawing) readGeoJSON(text []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(json.RawMessage))); ok {
		cure := "check the commas, brackets and double quotes, and remove any comments"
		if bytes.ContainsRune(text, utf8.RuneError) {
			cure = "save the file as UTF-8, and " + cure
		}
		return fmt.Errorf("line %d: not valid JSON: %w; %s", textfile.LineAt(text, max(int(syntax.Offset)-1, 0)), syntax, cure)
	}
	tokens := json.NewDecoder(bytes.NewReader(text))
	tokens.UseNumber()
	top := decode(tokens, text)
	// GeoJSON no longer has this key, but GIS programs still write it.
	d.system = textAt(top, "crs", "properties", "name")
	return d.readObject(top)
}

// textAt is the text that some keys lead to, or is empty.
func textAt(value any, keys ...string) string {
	for _, key := range keys {
		object, _ := value.(map[string]any)
		value = object[key]
	}
	text, _ := value.(string)
	return strings.TrimSpace(text)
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

func (d *Drawing) readObject(value any) error {
	object, ok := value.(map[string]any)
	if !ok {
		return errors.New(`expected a GeoJSON object, such as {"type": "Polygon", "coordinates": [[[x, y], ...]]}`)
	}
	typeName, err := member(object, "type")
	if err != nil {
		return err
	}
	kind, _ := typeName.(string)
	key, read := "coordinates", each("feature", d.readObject)
	switch strings.ToLower(strings.TrimSpace(kind)) {
	case "featurecollection":
		key = "features"
	case "geometrycollection":
		key = "geometries"
	case "feature":
		key, read = "geometry", d.readObject
	case "polygon":
		read = d.addPolygon
	case "multipolygon":
		read = each("polygon", d.addPolygon)
	case "point":
		read = d.addMark
	case "multipoint":
		read = each("point", d.addMark)
	case "linestring":
		read = d.addLine
	case "multilinestring":
		read = each("line", d.addLine)
	default:
		known := []string{"Polygon", "MultiPolygon", "Feature", "FeatureCollection", "GeometryCollection", "Point", "LineString"}
		return fmt.Errorf("unknown type %.40q; %s", asText(typeName), spelling.Hint(kind, known))
	}
	content, err := member(object, key)
	if err != nil || content == nil && key == "geometry" { // a feature may have no place
		return err
	}
	before, first := len(d.Marks), len(d.Polygons)
	if err = read(content); key == "geometry" && len(d.Polygons) > first {
		properties, _ := object["properties"].(map[string]any)
		d.Features = append(d.Features, Feature{Polygons: slices.Clone(d.Polygons[first:]), properties: properties})
	}
	for i := before; i < len(d.Marks) && key == "geometry"; i++ {
		d.Marks[i].Name = textAt(object, "properties", "name")
	}
	return err
}

// each makes a reader of lists from one of their items.
func each(itemName string, read func(any) error) func(any) error {
	return func(value any) error {
		_, err := readList(value, itemName, func(item any) (struct{}, error) { return struct{}{}, read(item) })
		return err
	}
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

func (d *Drawing) addPolygon(value any) error {
	rings, err := readList(value, "ring", readRing)
	if err == nil && len(rings) == 0 {
		err = errors.New("a polygon has no outline; give it at least three corners")
	}
	d.Polygons = append(d.Polygons, rings)
	return err
}

func (d *Drawing) addMark(value any) error {
	point, err := readPoint(value)
	d.Marks = append(d.Marks, Mark{At: point})
	return err
}

func (d *Drawing) addLine(value any) error {
	points, err := readPoints(value)
	d.lines = append(d.lines, points)
	return err
}

func readRing(value any) (orb.Ring, error) {
	points, err := readPoints(value)
	if err != nil {
		return nil, err
	}
	return newRing(points)
}

func readPoints(value any) ([]orb.Point, error) {
	points, err := readList(value, "point", readPoint)
	if err != nil {
		return nil, err
	}
	positions := value.([]any)
	// An editor gives a new corner no height. Whole numbers in a position of another length may hide a decimal comma.
	isWhole := func(p any) bool { return !strings.Contains(asText(p.([]any)[0]), ".") }
	if at := slices.IndexFunc(positions, func(p any) bool {
		return len(p.([]any)) != len(positions[0].([]any)) && (isWhole(p) || isWhole(positions[0]) || !strings.Contains(asText(p.([]any)[1]), "."))
	}); at >= 0 {
		return nil, fmt.Errorf("point 1 and point %d differ in length; write each as [x, y], with points for decimals", at+1)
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
