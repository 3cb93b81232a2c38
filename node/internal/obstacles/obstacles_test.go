package obstacles

import (
	"errors"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node/internal/envtest"
	"github.com/fleetcover/fleetcover/node/internal/fleet"
	"github.com/fleetcover/fleetcover/node/internal/tracker"
	"github.com/fleetcover/fleetcover/node/internal/world"
	"github.com/fleetcover/fleetcover/planner"
)

func box(x0, y0, x1, y1 float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}
}

func hallWith(boxes ...orb.Bound) *msgs.OccupancyGrid {
	g := envtest.Hall(6, 4)
	for _, b := range boxes {
		raster.Fill(g.Data, floor.Inside(gridmsg.Raster(g).Placement, b.ToPolygon()), floor.Occupied)
	}
	return gridmsg.FromGrid(msgs.Header{}, g)
}

func TestWhatCountsAsAnObstacle(t *testing.T) {
	wall, crate, screen := box(5, 0, 5.5, 4), box(3, 1, 3.5, 1.5), box(2, 0.5, 2.1, 2)
	for name, c := range map[string]struct {
		// Robot a, at (1, 1), sends these costmaps half a second apart. Robot b is at (1, 3).
		costmaps [][]orb.Bound
		want     int
	}{
		"a crate":                    {[][]orb.Bound{{crate}, {crate}}, 25},
		"someone walking by":         {[][]orb.Bound{{crate}, {box(3, 2, 3.5, 2.5)}, nil}, 0},
		"a wall, within the margin":  {[][]orb.Bound{{wall.Pad(0.1)}, {wall.Pad(0.1)}}, 0},
		"the other robot":            {[][]orb.Bound{{box(0.8, 2.8, 1.2, 3.2)}, {box(0.8, 2.8, 1.2, 3.2)}}, 0},
		"a crate that has gone":      {[][]orb.Bound{{crate}, {crate}, nil}, 0},
		"a crate that is now hidden": {[][]orb.Bound{{crate}, {crate}, {screen}}, 25},
	} {
		e := envtest.New()
		e.Room = 0.1
		w := world.New(e.Env)
		f := fleet.New(e.Env, tracker.Ground{CrossesWall: w.CrossesWall}, w.IsFree, nil)
		f.SetMembers([]string{"a", "b"})
		for i, r := range f.Robots {
			f.Observe(r, planner.Pose{X: 1, Y: float64(1 + 2*i)}, time.Time{})
		}
		err := w.ReceiveMap(hallWith(wall))
		w.Refresh(f.Scene())
		o := New(e.Env, w, f)
		for _, boxes := range c.costmaps {
			e.Wait(500 * time.Millisecond)
			err = errors.Join(err, o.Receive(f.Robots[0], new(tf.Tree), hallWith(boxes...)))
		}
		if err != nil || len(o.Discs) != c.want {
			t.Errorf("%s: %d pixels, want %d (%v)", name, len(o.Discs), c.want, err)
		}
		if e.Wait(time.Minute); o.LookAgain() != (c.want > 0) || len(o.Discs) > 0 {
			t.Errorf("%s: a second look leaves %d pixels", name, len(o.Discs))
		}
	}
}
