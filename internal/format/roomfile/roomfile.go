// Package roomfile reads and writes rooms as GeoJSON, one feature a room. docs/rooms.md describes the format.
package roomfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/rooms"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// The properties of a room.
const (
	keyName      = "name"
	keyPasses    = "passes"
	keyLaneAngle = "lane_angle"
)

const longestName = 200

// Load reads rooms into a frame, in the file's order. Features with one name are one room. Warnings are one-line notes for the user.
func Load(frame *areafile.Frame, path string) (list []rooms.Room, warnings []string, err error) {
	drawing, err := frame.Load(path)
	if err != nil {
		return nil, nil, err
	}
	if len(drawing.Features) > floor.MostRooms {
		return nil, nil, fmt.Errorf("%s: it has %d features, and the limit is %d; keep only the rooms", path, len(drawing.Features), floor.MostRooms)
	}
	warnings = drawing.Warnings
	places, polygons, misspelt := map[string]int{}, 0, map[string]bool{}
	for _, feature := range drawing.Features {
		room, err := readRoom(feature)
		if at, known := places[room.Name]; err == nil && known {
			err = addTo(&list[at], room)
			warnings = append(warnings, fmt.Sprintf("%s: another feature is named %.60q, so the two are one room; to keep them apart, rename one", path, room.Name))
		} else if err == nil {
			places[room.Name], list = len(list), append(list, room)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %s: %w", path, describe(room), err)
		}
		polygons += len(feature.Polygons)
		for _, key := range feature.Keys() {
			if meant, near := spelling.Nearest(key, []string{keyPasses, keyLaneAngle}); near && meant != key && !misspelt[key] {
				misspelt[key] = true
				warnings = append(warnings, fmt.Sprintf("%s: the property %.40q is ignored; did you mean %q?", path, key, meant))
			}
		}
	}
	if polygons != len(drawing.Polygons) {
		return nil, nil, fmt.Errorf(`%s: each room must be a GeoJSON Feature with "properties": {"name": "..."}; fleetcover rooms writes such a file`, path)
	}
	return list, warnings, nil
}

func describe(room rooms.Room) string {
	if room.Name != "" {
		return fmt.Sprintf("room %.60q", room.Name)
	}
	centre := room.Outline.Bound().Center()
	return fmt.Sprintf("the room at (%.1f, %.1f)", centre[0], centre[1])
}

func readRoom(feature areafile.Feature) (room rooms.Room, err error) {
	room.Outline = feature.Polygons
	switch room.Name, err = feature.Property(keyName); {
	case err != nil:
		return room, err
	case room.Name == "":
		return room, errors.New(`it has no name; give it "properties": {"name": "..."}`)
	case strings.ContainsRune(room.Name, utf8.RuneError):
		return room, errors.New("its name has a damaged letter; save the file as UTF-8")
	case CheckName(room.Name) != nil:
		return room, CheckName(room.Name)
	}
	// The job's own settings say what these may be.
	var options planner.Options
	for _, key := range []string{keyPasses, keyLaneAngle} {
		text, err := feature.Property(key)
		var value any = text
		if number, notNumber := textfile.Number(text); notNumber == nil {
			value = number
		}
		if err == nil && text != "" {
			err = settings.Planner(&options).Set(key, value)
		}
		if err != nil {
			return room, err
		}
	}
	if room.Passes = options.Passes; options.FixLanes {
		room.LaneAngle = &options.LaneAngle
	}
	return room, nil
}

// CheckName refuses a name that a file could not hold. Its error is about a room.
func CheckName(name string) error {
	isBad := func(r rune) bool { return unicode.IsControl(r) || r == utf8.RuneError }
	if name == "" || strings.ContainsFunc(name, isBad) || utf8.RuneCountInString(name) > longestName {
		return fmt.Errorf("its name must be one line of plain text, of at most %d letters; change it", longestName)
	}
	return nil
}

// addTo makes a piece part of the room of the same name.
func addTo(room *rooms.Room, piece rooms.Room) error {
	if room.Passes != 0 && piece.Passes != 0 && room.Passes != piece.Passes ||
		room.LaneAngle != nil && piece.LaneAngle != nil && *room.LaneAngle != *piece.LaneAngle {
		return errors.New("two features have this name and differ in passes or lane_angle; rename one, or make them agree")
	}
	if room.Outline, room.Passes = append(room.Outline, piece.Outline...), max(room.Passes, piece.Passes); room.LaneAngle == nil {
		room.LaneAngle = piece.LaneAngle
	}
	return nil
}

// Simplify leaves the outlines of rooms that were found on a map with few enough corners to edit.
func Simplify(list []rooms.Room, resolution float64) {
	// Less would keep the steps of a slanting wall, and more would lose floor. Coarse pixels are kept as they are.
	tolerance := min(1.5*resolution, 0.1)
	for _, room := range list {
		for i, polygon := range room.Outline {
			room.Outline[i] = areafile.Simplified(polygon, tolerance)
		}
	}
}

// Write gives rooms in the map's metres.
func Write(w io.Writer, list []rooms.Room) error {
	type properties struct {
		Name      string   `json:"name"`
		Passes    int      `json:"passes,omitempty"`
		LaneAngle *float64 `json:"lane_angle,omitempty"`
	}
	type geometry = planfile.Geometry[orb.Geometry]
	type feature struct {
		Type       string     `json:"type"`
		Properties properties `json:"properties"`
		Geometry   geometry   `json:"geometry"`
	}
	collection := struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", []feature{}}
	for _, room := range list {
		var shape orb.Geometry = room.Outline
		if len(room.Outline) == 1 {
			shape = room.Outline[0]
		}
		collection.Features = append(collection.Features, feature{"Feature", properties{room.Name, room.Passes, room.LaneAngle}, geometry{Type: shape.GeoJSONType(), Coordinates: shape}})
	}
	compact, err := json.Marshal(collection)
	if err == nil {
		_, err = w.Write(planfile.LayOut(compact))
	}
	return err
}
