package web

import (
	"bytes"
	"compress/zlib"
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// Mode is what the page is for.
type Mode string

// The page's modes.
const (
	Planning  Mode = "plan"
	Live      Mode = "live"
	Recording Mode = "bag"
)

// ShowTitle says what the page is for, and of what.
func ShowTitle(stage Stage, mode Mode, title string) {
	colours := make([]string, planner.MaxRobots)
	for i := range colours {
		c := palette.Robot(i)
		colours[i] = fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
	}
	stage.Set("page", map[string]any{"mode": mode, "title": title, "version": version.String(), "colours": colours})
}

// Layers are a map and what lies over it, as in planner.Request.
type Layers struct {
	Map, Keepout, Terrain      *planner.Grid
	Zone, Boundary, Exclusions orb.MultiPolygon
}

// LayersOf are a request's.
func LayersOf(r planner.Request) Layers {
	return Layers{r.Map, r.Keepout, r.Terrain, r.Zone, r.Boundary, r.Exclusions}
}

// What a pixel of the floor's part holds. Where pixels are joined, the highest shows.
const (
	groundUnknown = iota
	groundFree
	groundSlow
	groundPadded
	groundKeptOut
	groundWall
)

type placement struct {
	Width      int        `json:"width"`
	Height     int        `json:"height"`
	Resolution float64    `json:"resolution"`
	Origin     [3]float64 `json:"origin"`
}

func newPlacement(p raster.Placement) *placement {
	return &placement{p.Width, p.Height, p.Resolution, [3]float64{p.Origin.X, p.Origin.Y, p.Origin.Yaw}}
}

// ShowFloor shows the grids of some layers as the planner reads them, and says how many bytes that took.
func ShowFloor(stage Stage, layers Layers, options planner.Options) (size int) {
	reading := floor.Read(gridmsg.Raster(layers.Map), gridmsg.Legend(options))
	on, free := reading.Grid.Placement, reading.FreeMask()
	ground := make([]int8, len(reading.Grid.Data))
	raster.Fill(ground, reading.Grid.Mask(func(v int8) bool { return v >= 0 }), groundPadded)
	raster.Fill(ground, reading.Grid.Mask(func(v int8) bool { return v >= floor.Occupied }), groundWall)
	raster.Fill(ground, free, groundFree)
	overlay := func(layer *planner.Grid, least, shown int8) {
		if layer != nil {
			g := gridmsg.Raster(layer)
			raster.Fill(ground, on.Import(g.Mask(func(v int8) bool { return v >= least }), g.Placement).Intersection(free), shown)
		}
	}
	overlay(layers.Terrain, 1, groundSlow)
	overlay(layers.Keepout, 1, groundSlow)
	overlay(layers.Keepout, floor.Occupied, groundKeptOut)

	shown := shrunk(&raster.Grid{Placement: on, Data: ground})
	pixels := make([]byte, len(shown.Data))
	for i, value := range shown.Data {
		pixels[i] = byte(value)
	}
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	_, _ = packer.Write(pixels) // it writes to memory
	_ = packer.Close()
	stage.Set("floor", struct {
		*placement
		Pixels []byte `json:"pixels"`
	}{newPlacement(shown.Placement), packed.Bytes()})
	return packed.Len() * 4 / 3
}

// shrunk joins pixels, keeping the highest value, until a phone's canvas can hold the grid.
func shrunk(g *raster.Grid) *raster.Grid {
	const mostPixels, longestSide = 4096 * 4096, 8192
	step, on := 1, g.Placement
	for on.Width*on.Height > mostPixels || max(on.Width, on.Height) > longestSide {
		step++
		on.Width, on.Height, on.Resolution = (g.Width+step-1)/step, (g.Height+step-1)/step, g.Resolution*float64(step)
	}
	if step == 1 {
		return g
	}
	data := make([]int8, on.Width*on.Height)
	for y := range g.Height {
		row := data[y/step*on.Width:]
		for x, value := range g.Data[y*g.Width : (y+1)*g.Width] {
			row[x/step] = max(row[x/step], value)
		}
	}
	return &raster.Grid{Placement: on, Data: data}
}

// ShowAreas shows the polygons of some layers.
func ShowAreas(stage Stage, layers Layers) {
	stage.Set("areas", map[string]orb.MultiPolygon{"zone": layers.Zone, "boundary": layers.Boundary, "exclusions": layers.Exclusions})
}

// ShowBody says how to draw the robots.
func ShowBody(stage Stage, options planner.Options) {
	var outline []orb.Point
	if footprint, err := settings.Planner(&options).Lookup("footprint"); err == nil {
		_ = json.Unmarshal([]byte(footprint.String()), &outline) // it is empty for a disc
	}
	stage.Set("body", map[string]any{"radius": options.RobotRadius, "tool": options.ToolWidth, "outline": outline})
}
