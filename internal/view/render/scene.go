// Package render draws maps and plans as PNG, SVG and animated GIF, with the world's x to the right and y up.
package render

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/planner"
)

// Scene is what to draw. Only Map is required.
type Scene struct {
	Title, Caption string
	// Alert makes the caption a warning.
	Alert                 bool
	Map, Keepout, Terrain *planner.Grid
	// Zone, Boundary and Exclusions are as in planner.Request.
	Zone, Boundary, Exclusions orb.MultiPolygon
	// Rooms are outlined and named.
	Rooms []planner.Room
	// Plan gives the regions, paths, starts, missed areas and pinch points.
	Plan *planner.Result
	// Options give the sizes of the tool and the body, and say how to read the map.
	Options planner.Options
	// Swept holds one flag a pixel of Map. If set, it is shown in place of the regions, and the planned paths fade.
	Swept []bool
	// Tracks are the ways driven, in the order of Bodies or, without those, of the plan's robots.
	Tracks []orb.LineString
	// Bodies are the robots where they are now.
	Bodies []Body
}

// Body is a robot at one moment.
type Body struct {
	// Name ties the body to its path in a plan that lacks some robots. Without it, their order does.
	Name   string
	Pose   planner.Pose
	Failed bool
}

// The longer side of the map in a still picture and in a film, in points.
const (
	stillSide = 1200
	filmSide  = 720
)

// CheckName says whether Save knows the format that path ends in.
func CheckName(path string) error {
	if kind := strings.ToLower(filepath.Ext(path)); kind != ".png" && kind != ".svg" {
		return fmt.Errorf("%s: a picture's name must end in .png or .svg", path)
	}
	return nil
}

// Save draws the scene to a .png or .svg file, which it replaces atomically.
func Save(path string, scene Scene) error {
	if err := CheckName(path); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if strings.EqualFold(filepath.Ext(path), ".svg") {
			return WriteSVG(w, scene)
		}
		return png.Encode(w, Image(scene))
	})
}

// Image draws the scene, larger where its lanes would otherwise run together.
func Image(scene Scene) *image.RGBA {
	picture := newPicture(scene, stillSide)
	return picture.rasterise(picture.zoom())
}

// WriteSVG draws the scene with the map as an embedded image and all else as shapes.
func WriteSVG(w io.Writer, scene Scene) error {
	picture := newPicture(scene, stillSide)
	canvas := newSVG(picture.width, picture.height, max(picture.zoom(), 2), scene.Title)
	picture.draw(canvas)
	return canvas.finish(w)
}
