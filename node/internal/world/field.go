package world

import (
	"time"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// MadeMapTopic carries the map that is made from a boundary.
const MadeMapTopic = "~/map"

// field is what a map is made from when there is only a boundary.
type field struct {
	floor.Fence
	pitch float64
}

// makeMap stands in for a map server, if there is a boundary and none has spoken.
func (w *World) makeMap() {
	// A latched map shows obstacles that the boundary does not, and takes a moment to be discovered.
	const patience = 3 * time.Second
	s := &w.env.Settings
	next := &field{floor.Fence{Boundary: s.Boundary, Exclusions: s.Exclusions}, s.Planner.ToolWidth * (1 - s.Planner.Overlap)}
	needed := len(s.Boundary) > 0 && (w.Map == nil || w.made != nil)
	if waited := w.mapless.Lasted(needed, w.env.Steady(), patience); !needed || w.made == nil && !waited {
		return
	}
	if w.made != nil && w.made.pitch == next.pitch && w.made.Equal(next.Fence) {
		return
	}
	grid, err := next.Grid(next.pitch, planner.MaxPixels)
	if err != nil {
		w.Lacks = "a boundary that can be planned for: " + err.Error()
		return
	}
	w.made, w.Frame = next, "map"
	w.setMap(gridmsg.FromRaster(grid))
	w.env.Infof("no map has come, so the boundary is the map: %d x %d pixels of %g m, on %s", grid.Width, grid.Height, grid.Resolution, MadeMapTopic)
	w.env.Publish(MadeMapTopic, gridmsg.FromGrid(msgs.Header{Stamp: msgs.NewTime(w.env.Stamp()), FrameID: w.Frame}, w.Map), true)
}
