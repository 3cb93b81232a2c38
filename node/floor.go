package node

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// floor is what the mission has been told about the building. Grids are replaced, never changed,
// because jobs read them.
type floor struct {
	grid, keepout *planner.Grid
	frame         string
	zone          orb.Ring
	// hazards are spots where a controller kept giving up, and parked are the robots that are out.
	hazards, parked []survey.Obstacle

	// newKeepout and newZone wait here until they can be placed in the map's frame. lacks says what for.
	newKeepout *msgs.OccupancyGrid
	newZone    *msgs.PolygonStamped
	lacks      string

	revision
	survey    *surveyed
	surveying *task[*surveyed]
}

// revision counts the changes to what a survey reads. Maps may change without end, so a plan may
// start from a survey that lags in maps; it never does from one that lags in setup.
type revision struct{ maps, setup int }

type surveyed struct {
	*survey.Survey
	revision
}

func (m *Mission) receiveMap(message *msgs.OccupancyGrid) error {
	grid, err := gridmsg.ToGrid(message)
	if err != nil {
		return err
	}
	if m.floor.grid == nil && !m.settings.Planner.Inflated && slices.Contains(grid.Data, 99) {
		m.warnf("the map has graded values, which count as obstacles; if it is a Nav2 costmap, set the parameter inflated")
	}
	frame := cmp.Or(tf.Frame(message.Header.FrameID), "map")
	if m.floor.grid != nil && frame != m.floor.frame {
		m.ask(fmt.Sprintf("the map's frame changed to %.60q", frame))
	}
	m.floor.frame = frame
	m.setMap(grid)
	return nil
}

func (m *Mission) setMap(grid *planner.Grid) {
	before := m.floor.grid
	m.floor.grid = grid
	m.swept.SetMap(grid)
	if before == nil || !survey.SameFloor(before, grid, m.settings.Planner) {
		m.floor.maps++
		m.interrupt()
	}
}

func (m *Mission) receiveMapUpdate(update *msgs.OccupancyGridUpdate) error {
	before := m.floor.grid
	if before == nil {
		// The map that is still to come is at least as new.
		return nil
	}
	x, y, width, height := int(update.X), int(update.Y), int(update.Width), int(update.Height)
	switch {
	case x < 0 || y < 0 || x+width > before.Width || y+height > before.Height:
		return fmt.Errorf("%d x %d pixels at (%d, %d) do not fit the %d x %d map; send the whole map when its size changes",
			width, height, x, y, before.Width, before.Height)
	case len(update.Data) != width*height:
		return fmt.Errorf("it has %d values for %d x %d pixels; data must hold width x height", len(update.Data), width, height)
	}
	grid := before
	for row := range height {
		start, values := (y+row)*grid.Width+x, update.Data[row*width:][:width]
		if grid == before && !slices.Equal(grid.Data[start:][:width], values) {
			grid = new(*before)
			grid.Data = slices.Clone(before.Data)
		}
		if grid != before {
			copy(grid.Data[start:], values)
		}
	}
	if grid != before {
		m.setMap(grid)
	}
	return nil
}

func (m *Mission) receiveKeepout(message *msgs.OccupancyGrid) error {
	if _, err := gridmsg.ToGrid(message); err != nil {
		return err
	}
	m.floor.newKeepout = message
	return nil
}

func (m *Mission) receiveZone(message *msgs.PolygonStamped) error {
	if ring := toRing(message, tf.Identity()); ring != nil {
		if area := math.Abs(planar.Area(ring)); !(area > 0) || math.IsInf(area, 0) {
			return errors.New("the polygon has no area; send three or more finite corners, or none to cover the whole map")
		}
	}
	m.floor.newZone = message
	return nil
}

func toRing(message *msgs.PolygonStamped, frame tf.Transform) orb.Ring {
	var ring orb.Ring
	for _, p := range message.Polygon.Points {
		corner, err := tf.FromPose(msgs.NewPose(gridmsg.AsWritten(p.X), gridmsg.AsWritten(p.Y), 0))
		if err != nil {
			return orb.Ring{}
		}
		x, y, _ := frame.Times(corner).OnFloor()
		ring = append(ring, orb.Point{x, y})
	}
	if len(ring) > 0 && !ring.Closed() {
		ring = append(ring, ring[0])
	}
	return ring
}

// inMap finds a message's frame in the map's. A message that names none is in the map's.
func (m *Mission) inMap(tree *tf.Tree, header msgs.Header) (tf.Transform, error) {
	return tree.Lookup(m.floor.frame, cmp.Or(tf.Frame(header.FrameID), m.floor.frame))
}

// placePending takes in the inputs that were waiting for the map or for a transform.
func (m *Mission) placePending() {
	f := &m.floor
	if f.grid == nil {
		return
	}
	f.lacks = ""
	if f.newKeepout != nil {
		if frame, err := m.inMap(&m.tree, f.newKeepout.Header); err != nil {
			f.lacks = fmt.Sprintf("%v, to place keepout_filter_mask", err)
		} else {
			m.setKeepout(frame)
		}
	}
	if f.newZone != nil {
		if frame, err := m.inMap(&m.tree, f.newZone.Header); err != nil && len(f.newZone.Polygon.Points) > 0 {
			f.lacks = fmt.Sprintf("%v, to place ~/zone", err)
		} else {
			m.setZone(toRing(f.newZone, frame))
		}
	}
	m.placeRobots()
}

func (m *Mission) setKeepout(frame tf.Transform) {
	f := &m.floor
	// The message was checked on arrival.
	keepout, _ := gridmsg.ToGridIn(f.newKeepout, frame)
	f.newKeepout = nil
	if f.keepout == nil || !survey.SameShape(f.keepout, keepout) || !slices.Equal(f.keepout.Data, keepout.Data) {
		f.keepout = keepout
		f.maps++
		m.interrupt()
	}
}

func (m *Mission) setZone(zone orb.Ring) {
	f := &m.floor
	f.newZone = nil
	if !slices.Equal(zone, f.zone) {
		f.zone = zone
		f.setup++
		m.store.changes++
		m.ask("a new zone")
	}
}

func (m *Mission) zone() orb.MultiPolygon {
	if m.floor.zone != nil {
		return orb.MultiPolygon{{m.floor.zone}}
	}
	return m.settings.Zone
}

// keepSurveyed collects a finished survey and starts the next, if one is due.
func (m *Mission) keepSurveyed() {
	f := &m.floor
	m.collectSurvey()
	if f.surveying != nil || f.grid == nil || f.survey != nil && f.survey.revision == f.revision {
		return
	}
	input := survey.Input{Map: f.grid, Keepout: f.keepout, Zone: m.zone(), Options: m.settings.Planner, Obstacles: slices.Concat(f.hazards, f.parked)}
	for _, r := range m.robots {
		if r.located {
			input.Starts = append(input.Starts, r.place())
		}
	}
	if revision := f.revision; len(input.Starts) > 0 {
		f.surveying = start(m.host, func() *surveyed { return &surveyed{survey.New(input), revision} })
		m.collectSurvey()
	}
}

func (m *Mission) collectSurvey() {
	if f := &m.floor; f.surveying.isDone() {
		f.survey, f.surveying = f.surveying.result, nil
		m.review()
	}
}
