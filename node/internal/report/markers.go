package report

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// markers draws a plan for RViz: each robot's path, region, start and name, the floor left out and the pinch points.
func markers(header msgs.Header, result *planner.Result, options planner.Options) *msgs.MarkerArray {
	origin, tool := msgs.NewPose(0, 0, 0), options.ToolWidth
	array := &msgs.MarkerArray{Markers: []msgs.Marker{{Header: header, Action: msgs.MarkerDeleteAll, Pose: origin}}}
	add := func(marker msgs.Marker) {
		// RViz reports a line without two points as an error.
		if isLine := marker.Type == msgs.MarkerLineStrip || marker.Type == msgs.MarkerLineList; !isLine || len(marker.Points) > 1 {
			marker.Header = header
			array.Markers = append(array.Markers, marker)
		}
	}
	for i, a := range result.Assignments {
		id, colour, start := int32(i), robotColour(i), msgs.NewPose(a.Start.X, a.Start.Y, a.Start.Yaw)
		label := start
		label.Position.Z = tool
		add(msgs.Marker{NS: "paths", ID: id, Type: msgs.MarkerLineStrip, Pose: origin, Scale: msgs.Vector3{X: tool / 8}, Color: colour, Points: points(a.Path)})
		add(msgs.Marker{NS: "regions", ID: id, Type: msgs.MarkerLineList, Pose: origin, Scale: msgs.Vector3{X: tool / 20}, Color: colour, Points: edges(a.Region)})
		add(msgs.Marker{NS: "starts", ID: id, Type: msgs.MarkerArrow, Pose: start, Scale: msgs.Vector3{X: tool, Y: tool / 4, Z: tool / 4}, Color: colour})
		add(msgs.Marker{NS: "names", ID: id, Type: msgs.MarkerText, Pose: label, Scale: msgs.Vector3{Z: tool}, Color: colour, Text: a.Name})
	}
	var missed orb.MultiPolygon
	for _, area := range result.Missed {
		missed = append(missed, area.Outline)
	}
	add(msgs.Marker{NS: "missed", Type: msgs.MarkerLineList, Pose: origin, Scale: msgs.Vector3{X: tool / 20}, Color: msgs.ColorRGBA{R: 1, A: 1}, Points: edges(missed)})
	for i, pinch := range result.Pinches {
		add(msgs.Marker{
			NS: "pinches", ID: int32(i), Type: msgs.MarkerText, Pose: msgs.NewPose(pinch.At[0], pinch.At[1], 0),
			Scale: msgs.Vector3{Z: tool}, Color: msgs.ColorRGBA{R: 1, A: 1}, Text: fmt.Sprintf("%.2f m", pinch.Width),
		})
	}
	return array
}

// edges lists both ends of every side.
func edges(polygons orb.MultiPolygon) []msgs.Point {
	count := 0
	for _, polygon := range polygons {
		for _, ring := range polygon {
			count += 2 * len(ring)
		}
	}
	ends := make([]msgs.Point, 0, count)
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i := 1; i < len(ring); i++ {
				ends = append(ends, msgs.Point{X: ring[i-1][0], Y: ring[i-1][1]}, msgs.Point{X: ring[i][0], Y: ring[i][1]})
			}
		}
	}
	return ends
}

func robotColour(index int) msgs.ColorRGBA {
	c := palette.Robot(index)
	return msgs.ColorRGBA{R: float32(c.R) / 255, G: float32(c.G) / 255, B: float32(c.B) / 255, A: 1}
}
