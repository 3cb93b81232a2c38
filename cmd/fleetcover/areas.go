package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/planner"
)

// mapExtensions are those of the files that can be a map.
var mapExtensions = slices.Concat([]string{"yaml", "yml", "map"}, areafile.Extensions)

// loadField makes the request's map from a file of polygons.
func (m *mapFlags) loadField(command *cobra.Command, path string, request *planner.Request) error {
	m.frame.Unplaced = true
	field, err := m.loadDrawing(path)
	if err != nil {
		return err
	}
	fence := field.Fence()
	grid, err := fence.Grid(m.options.ToolWidth*(1-m.options.Overlap), planner.MaxPixels)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	warnAll(command, field.Warnings)
	free := grid.Mask(func(v int8) bool { return v == 0 })
	area := grid.Area(free)
	if m.boundary != "" {
		// That takes the field's place as the exact limit. A pixel less keeps the body within the field too.
		raster.Fill(grid.Data, free.Rim(), floor.Occupied)
	}
	request.Map, request.Boundary, request.Exclusions = gridmsg.FromRaster(grid), fence.Boundary, fence.Exclusions
	note := fmt.Sprintf("field: %.0f m², on %d x %d pixels of %v m", area, grid.Width, grid.Height, grid.Resolution)
	if datum := m.frame.Datum; datum != nil {
		note += fmt.Sprintf("; metres count from the datum %v,%v", datum.Latitude, datum.Longitude)
	}
	m.field, m.notes = field, append(m.notes, note)
	return nil
}

// loadAreas reads the layers that are polygons.
func (m *mapFlags) loadAreas(command *cobra.Command, request *planner.Request) error {
	for _, layer := range []struct {
		path string
		use  func(*areafile.Drawing)
	}{
		{m.boundary, func(d *areafile.Drawing) {
			fence := d.Fence()
			request.Boundary, request.Exclusions = fence.Boundary, append(request.Exclusions, fence.Exclusions...)
		}},
		{m.drawnKeepout, func(d *areafile.Drawing) {
			m.keptOut = d.Polygons
			if request.Exclusions = append(request.Exclusions, d.Polygons...); request.Map == nil {
				return
			}
			onMap := func(p orb.Polygon) bool { return p.Bound().Intersects(boundOf(request.Map)) }
			if !slices.ContainsFunc(d.Polygons, onMap) {
				warnf(command, "%s lies off the map, so it forbids nothing; check its units and its frame", m.drawnKeepout)
			}
			if len(d.Marks) > 0 {
				warnf(command, "%s: only polygons forbid, so its points (%d) are ignored; draw a polygon round each", m.drawnKeepout, len(d.Marks))
			}
		}},
		{m.zone, func(d *areafile.Drawing) { request.Zone = d.Polygons }},
	} {
		if layer.path == "" {
			continue
		}
		drawing, err := m.loadDrawing(layer.path)
		if err != nil {
			return err
		}
		layer.use(drawing)
		warnAll(command, drawing.Warnings)
	}
	return nil
}

func (m *mapFlags) loadRooms(command *cobra.Command, request *planner.Request) (err error) {
	if m.roomsPath == "" {
		if len(m.roomNames) > 0 || request.InOrder {
			return usageErrorf("--room and --in-order need --rooms FILE.geojson; fleetcover rooms makes one from the map")
		}
		return nil
	}
	var warnings []string
	request.Rooms, warnings, err = roomfile.Load(m.frame, m.roomsPath)
	request.RoomNames, m.files = m.roomNames, append(m.files, m.roomsPath)
	warnAll(command, warnings)
	return err
}

func (m *mapFlags) loadDrawing(path string) (*areafile.Drawing, error) {
	m.files = append(m.files, path)
	return m.frame.Load(path)
}

func boundOf(g *planner.Grid) orb.Bound {
	right, top := float64(g.Width)-0.5, float64(g.Height)-0.5
	return orb.MultiPoint{g.ToWorld(-0.5, -0.5), g.ToWorld(right, -0.5), g.ToWorld(right, top), g.ToWorld(-0.5, top)}.Bound()
}

// markedRobots are one at each point of a field.
func (m *mapFlags) markedRobots(command *cobra.Command) (robots []planner.Robot) {
	for i, mark := range m.field.Marks[:min(len(m.field.Marks), planner.MaxRobots+1)] {
		name, err := fleetfile.CleanName(mark.Name)
		if strings.ContainsRune(name, utf8.RuneError) {
			err = errors.New("has letters in an unknown encoding; save the file as UTF-8")
		} else if err == nil && slices.ContainsFunc(robots, func(r planner.Robot) bool { return r.Name == name }) {
			err = errors.New("is taken; give each point its own")
		}
		if err != nil {
			if name = fmt.Sprintf("r%d", i+1); mark.Name != "" {
				warnf(command, "the robot at the field's point %d is called %s, as the name %.64q %v", i+1, name, mark.Name, err)
			}
		}
		robots = append(robots, planner.Robot{Name: name, Start: planner.Pose{X: mark.At[0], Y: mark.At[1]}})
	}
	return robots
}

// robots are those of the flags, in the map's metres, or else those that a field marks.
func (m *mapFlags) robots(command *cobra.Command, flags *robotFlags, grid *planner.Grid) ([]planner.Robot, error) {
	var marked []planner.Robot
	if m.field != nil && !flags.given() && !command.Flags().Changed("count") {
		marked = m.markedRobots(command)
	}
	robots, err := flags.load(grid, marked...)
	if err != nil || !flags.given() {
		return robots, err
	}
	isOnMap := func(p orb.Point) bool { return grid == nil || boundOf(grid).Contains(p) }
	for i := range robots {
		start := &robots[i].Start
		at, inDegrees, err := m.frame.Start(orb.Point{start.X, start.Y}, isOnMap)
		if err != nil {
			return nil, fmt.Errorf("robot %q: %w", robots[i].Name, err)
		}
		if start.X, start.Y = at[0], at[1]; inDegrees {
			start.Yaw -= m.frame.Datum.Yaw
		} else if m.field != nil && m.field.InDegrees {
			m.notes = append(m.notes, fmt.Sprintf("the start of %q is no longitude and latitude near the field, and is read as metres", robots[i].Name))
		}
	}
	return robots, nil
}

// describe says on standard error what was made of the input, once nothing is left to refuse.
func (m *mapFlags) describe(command *cobra.Command) {
	for _, note := range m.notes {
		fmt.Fprintln(command.ErrOrStderr(), oneLine(note))
	}
}

func warnAll(command *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		warnf(command, "%s", warning)
	}
}
