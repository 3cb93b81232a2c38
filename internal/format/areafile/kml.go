package areafile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/pattern"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
)

// kmlReader walks the elements, since shapes may lie at any depth of folders and MultiGeometry.
type kmlReader struct {
	*Drawing
	// open holds the names of the elements that have begun, in lower case, and text the last one's characters.
	open []string
	text []byte
	// outlines and holes are the present Polygon's rings.
	outlines, holes []orb.Ring
	// name and firstMark are the present Placemark's.
	name      string
	firstMark int
	isLinked  bool
}

func (d *Drawing) readKML(text []byte) error {
	const deepest = 200
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// Names and descriptions often hold a bare &. The text is already UTF-8, whatever it declares.
	decoder.Strict, decoder.CharsetReader = false, func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for r := (&kmlReader{Drawing: d}); ; {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if r.open, r.text = append(r.open, strings.ToLower(token.Name.Local)), r.text[:0]; len(r.open) > deepest {
				err = errors.New("its elements are nested without end; save it again")
			}
		case xml.CharData:
			r.text = append(r.text, token...)
		case xml.EndElement:
			err = r.end()
		}
		line, _ := decoder.InputPos()
		switch syntax, isSyntax := errors.AsType[*xml.SyntaxError](err); {
		case isSyntax:
			return fmt.Errorf("line %d: not valid KML: %.100s; it may be cut short, so save it again", line, syntax.Msg)
		case errors.Is(err, io.EOF) && r.isLinked && len(d.Polygons) == 0:
			return errors.New("it only links to a map elsewhere; export the map's data itself, and not a network link")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func (r *kmlReader) within(element string) bool { return slices.Contains(r.open, element) }

func (r *kmlReader) end() error {
	element := r.open[len(r.open)-1]
	switch r.open = r.open[:len(r.open)-1]; element {
	case "coordinates":
		return r.addCoordinates()
	case "polygon":
		if len(r.outlines) != 1 {
			return fmt.Errorf("a Polygon has %d outlines; give it one outerBoundaryIs, with its coordinates", len(r.outlines))
		}
		r.Polygons, r.outlines, r.holes = append(r.Polygons, slices.Concat(r.outlines, r.holes)), nil, nil
	case "name":
		if len(r.open) > 0 && r.open[len(r.open)-1] == "placemark" {
			r.name = strings.TrimSpace(string(r.text))
		}
	case "placemark":
		for i := r.firstMark; i < len(r.Marks); i++ {
			r.Marks[i].Name = r.name
		}
		r.name, r.firstMark = "", len(r.Marks)
	case "networklink":
		r.isLinked = true
	}
	return nil
}

func (r *kmlReader) addCoordinates() error {
	points, err := readTuples(string(r.text))
	switch {
	case err != nil:
		return err
	case r.within("polygon"):
		ring, err := newRing(points)
		if r.within("innerboundaryis") {
			r.holes = append(r.holes, ring)
		} else {
			r.outlines = append(r.outlines, ring)
		}
		return err
	case r.within("point"):
		for _, p := range points {
			r.Marks = append(r.Marks, Mark{At: p})
		}
	case r.within("linestring"), r.within("linearring"):
		r.lines = append(r.lines, points)
	}
	return nil
}

var spacedComma = pattern.Lazy(`\s*,\s*`)

func readTuples(text string) (points []orb.Point, err error) {
	size := 0
	for i, tuple := range strings.Fields(spacedComma().ReplaceAllString(text, ",")) {
		numbers := strings.Split(tuple, ",")
		if i == 0 {
			size = len(numbers)
		}
		// Whole degrees in a tuple of another length are a decimal comma.
		if len(numbers) < 2 || len(numbers) > 3 || len(numbers) != size && !strings.Contains(numbers[0], ".") {
			return nil, fmt.Errorf("point %d is %.40q; write longitude,latitude with points for decimals, and a space before the next", i+1, tuple)
		}
		var point orb.Point
		for axis, name := range [2]string{"longitude", "latitude"} {
			if point[axis], err = textfile.Number(numbers[axis]); err != nil {
				return nil, fmt.Errorf("point %d: the %s %w", i+1, name, err)
			}
		}
		points = append(points, point)
	}
	return points, nil
}
