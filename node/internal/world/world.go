// Package world keeps what the mission has been told about the building, and the floor prepared from it.
package world

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/planner"
)

// KeepoutTopic is the name of Nav2's mask, in the node's namespace or a robot's.
const KeepoutTopic = "keepout_filter_mask"

// World is the map, the keep-out and the zone. Grids are replaced, never changed, because tasks read them.
type World struct {
	Map, Keepout *planner.Grid
	Frame        string
	// SentZone is the last polygon on ~/zone, or nil.
	SentZone orb.Ring
	// Order is nil while the settings say what the job is.
	Order *Order
	// Jobs counts the times that an order or a zone has changed what is asked for.
	Jobs int
	// Revision counts the changes to Map and Keepout that bear on the floor.
	Revision int
	// Lacks names the transform that a keep-out or zone is waiting for.
	Lacks string
	// View is nil until there are a map and a robot. Behind says that it is out of date in more than its Revision.
	View   *View
	Behind bool

	env *env.Env
	// reading is Map under legend.
	reading floor.Reading
	legend  floor.Legend
	// made is what Map was made from, if no map has come. mapless holds while none has.
	made    *field
	mapless env.Debounce
	// keepouts holds the last mask on each topic, and keepoutTopic names the one in use.
	keepouts     map[string]*msgs.OccupancyGrid
	keepoutTopic string
	newKeepout   *msgs.OccupancyGrid
	newZone      *msgs.PolygonStamped
	preparing    *env.Task[*View]
	failed       *View
}

// New knows nothing yet.
func New(e *env.Env) *World { return &World{env: e, keepouts: map[string]*msgs.OccupancyGrid{}} }

// ReceiveMap takes a whole map.
func (w *World) ReceiveMap(message *msgs.OccupancyGrid) error {
	grid, err := gridmsg.ToGrid(message)
	if err != nil {
		return err
	}
	if w.Frame = tf.Frame(message.Header.FrameID); w.Frame == "" {
		w.Frame = "map"
	}
	if w.made != nil {
		w.env.Infof("a map has come, and takes the place of the one made from the boundary")
	}
	w.made = nil
	w.setMap(grid)
	return nil
}

func (w *World) setMap(grid *planner.Grid) {
	var before floor.Reading
	if w.Map != nil {
		before = w.read()
	}
	w.Map, w.reading = grid, floor.Reading{}
	now := w.read()
	if before.Grid == nil || !before.Alike(now) {
		w.Revision++
	}
	if now.Kind == floor.Probabilities && before.Kind != now.Kind {
		w.env.Infof("the map holds probabilities: up to %g is free, and from %g a wall", w.legend.FreeThreshold, w.legend.OccupiedThreshold)
	}
}

// read is the latest map, which there must be, under the present settings.
func (w *World) read() floor.Reading {
	if legend := gridmsg.Legend(w.env.Settings.Planner); w.reading.Grid == nil || legend != w.legend {
		w.reading, w.legend = floor.Read(gridmsg.Raster(w.Map), legend), legend
	}
	return w.reading
}

// ReceiveUpdate takes a patch of the map.
func (w *World) ReceiveUpdate(update *msgs.OccupancyGridUpdate) error {
	if w.Map == nil || w.made != nil {
		// The map that is still to come is at least as new.
		return nil
	}
	grid, err := gridmsg.Patched(w.Map, update)
	if err == nil && grid != w.Map {
		w.setMap(grid)
	}
	return err
}

// ReceiveKeepout takes a mask, which waits for Place. One on KeepoutTopic is preferred, and otherwise the first robot's to come.
func (w *World) ReceiveKeepout(topic string, message *msgs.OccupancyGrid) error {
	if _, err := gridmsg.ToGrid(message); err != nil {
		return err
	}
	if w.keepouts[topic] = message; w.keepoutTopic == "" || topic == KeepoutTopic {
		w.keepoutTopic = topic
	}
	used := w.keepouts[w.keepoutTopic]
	if topic == w.keepoutTopic {
		w.newKeepout = used
	}
	for _, name := range slices.Sorted(maps.Keys(w.keepouts)) {
		if other := w.keepouts[name]; other.Info.Origin != used.Info.Origin || other.Info.Resolution != used.Info.Resolution || !slices.Equal(other.Data, used.Data) {
			w.env.Throttled(env.Warn, name, "the mask on %s is not used, and differs from the one on %s; give the fleet one mask", name, w.keepoutTopic)
		}
	}
	return nil
}

// ReceiveZone takes a zone, which waits for Place.
func (w *World) ReceiveZone(message *msgs.PolygonStamped) error {
	if ring := toRing(message, tf.Identity()); ring != nil {
		if area := math.Abs(planar.Area(ring)); !(area > 0) || math.IsInf(area, 0) {
			return errors.New("the polygon has no area; send three or more finite corners, or none to cover the whole map")
		}
	}
	w.newZone = message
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

// Locate finds a message's frame in the map's. A message that names none is in the map's.
func (w *World) Locate(tree *tf.Tree, header msgs.Header) (tf.Transform, error) {
	if frame := tf.Frame(header.FrameID); frame != "" {
		return tree.Lookup(w.Frame, frame)
	}
	return tf.Identity(), nil
}

// Place takes in a keep-out or zone that was waiting for the map or for a transform.
func (w *World) Place(tree *tf.Tree) (zoneChanged bool) {
	w.Lacks = ""
	if w.makeMap(); w.Map == nil {
		return false
	}
	if w.newKeepout != nil {
		if err := w.placeKeepout(tree); err != nil {
			w.Lacks = fmt.Sprintf("%v, to place %s", err, w.keepoutTopic)
		}
	}
	if w.newZone == nil {
		return false
	}
	frame, err := w.Locate(tree, w.newZone.Header)
	if err != nil && len(w.newZone.Polygon.Points) > 0 {
		w.Lacks = fmt.Sprintf("%v, to place ~/zone", err)
		return false
	}
	before := w.SentZone
	w.SentZone, w.newZone = toRing(w.newZone, frame), nil
	if zoneChanged = !slices.Equal(w.SentZone, before); zoneChanged {
		w.Jobs++
	}
	return zoneChanged
}

func (w *World) placeKeepout(tree *tf.Tree) error {
	frame, err := w.Locate(tree, w.newKeepout.Header)
	if err != nil {
		return err
	}
	keepout, err := gridmsg.ToGridIn(w.newKeepout, frame)
	if err != nil {
		return fmt.Errorf("a better transform (%w)", err)
	}
	w.newKeepout = nil
	if w.Keepout == nil || gridmsg.Raster(w.Keepout).Placement != gridmsg.Raster(keepout).Placement || !slices.Equal(w.Keepout.Data, keepout.Data) {
		w.Keepout = keepout
		w.Revision++
	}
	return nil
}

// Raster is the latest map, which there must be, with its probabilities decided and its specks gone.
func (w *World) Raster() *raster.Grid { return w.read().Grid }

func (w *World) valueAt(place orb.Point) int8 {
	g := w.Raster()
	return g.At(raster.PixelAt(g.ToPixels(place)))
}

// IsFree says whether the latest map shows free floor at a place.
func (w *World) IsFree(place orb.Point) bool {
	return floor.IsFree(w.valueAt(place), w.env.Settings.Planner.Inflated)
}

// CrossesWall says that the straight way between two places leads through an occupied pixel.
func (w *World) CrossesWall(a, b orb.Point) bool {
	way := polyline.NewRoute(orb.LineString{a, b})
	for place := range way.Walk(0, way.Length(), w.Map.Resolution/2) {
		if w.valueAt(place.Point) == floor.Occupied {
			return true
		}
	}
	return false
}
