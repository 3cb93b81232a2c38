package world

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/env"
	"github.com/fleetcover/fleetcover/planner"
)

// Disc is an obstacle that the map does not show, in world metres.
type Disc struct {
	Centre orb.Point
	Radius float64
}

// Scene is what stands on the floor.
type Scene struct {
	// Fleet holds the places of all robots, and Working of those that can be given work.
	Fleet, Working []orb.Point
	Obstacles      []Disc
}

// View is the floor at one moment. It never changes, so goroutines may share it.
type View struct {
	// Request has no robots. Revision is the World's when its grids were taken.
	planner.Request
	Revision int
	// Mapped is the whole fleet's reach on the map alone, and Usable that of the working robots round the obstacles.
	Mapped, Usable *floor.Reach

	obstacles []Disc
	job       int
	// err is why the floor could not be prepared. Such a view is never shown.
	err error
}

// Site is the usable floor as the planner takes it.
func (v *View) Site() planner.Site {
	usable := *v.Usable.Floor
	usable.InMission = true
	return planner.Site(floor.Seal(&usable))
}

// AskedFloor words the free floor that is asked for.
func (v *View) AskedFloor() string {
	if len(v.Zone)+len(v.RoomNames) > 0 {
		return "the free floor that was asked for"
	}
	return "all the free floor"
}

// Refresh collects a view that is ready and starts on the next, if one is due. Nobody tells it that a view is
// out of date: it compares what the view was made from with what there is now.
func (w *World) Refresh(scene Scene) (renewed bool) {
	renewed = w.collect()
	if w.Map == nil || len(scene.Fleet) == 0 {
		return renewed
	}
	next := &View{Request: w.Asked(), Revision: w.Revision, obstacles: scene.Obstacles, job: w.Jobs}
	next.Map, next.Keepout = w.Map, w.Keepout
	last := w.View
	w.Behind = last == nil || last.job != next.job || !last.sameSetup(next) || !last.shows(scene)
	if failed := w.failed; failed != nil && failed.Revision == w.Revision && failed.sameSetup(next) {
		w.Behind, w.Lacks = true, "input that can be planned for: "+failed.err.Error()
	} else if w.preparing == nil && (w.Behind || last.Revision != w.Revision) {
		w.preparing = env.Start(w.env, func() *View { return next.prepare(last, scene) })
		if w.collect() {
			w.Behind, renewed = false, true
		}
	}
	return renewed
}

func (w *World) collect() (collected bool) {
	if !w.preparing.Done() {
		return false
	}
	view := w.preparing.Result
	if w.preparing = nil; view.err != nil {
		w.failed = view
		return false
	}
	w.View = view
	return true
}

func (v *View) sameSetup(other *View) bool {
	return v.Options == other.Options && v.Terrain == other.Terrain && v.Zone.Equal(other.Zone) &&
		v.Boundary.Equal(other.Boundary) && v.Exclusions.Equal(other.Exclusions) &&
		slices.EqualFunc(v.Rooms, other.Rooms, floor.SameRoom) && slices.Equal(v.RoomNames, other.RoomNames)
}

func (v *View) shows(scene Scene) bool {
	return slices.Equal(v.obstacles, scene.Obstacles) &&
		slices.Equal(v.Mapped.Reached, v.Mapped.PartsAt(scene.Fleet)) && slices.Equal(v.Usable.Reached, v.Usable.PartsAt(scene.Working))
}

// prepare fills in the reaches. It takes the map's floor from the last view, unless that was of another map.
func (v *View) prepare(last *View, scene Scene) *View {
	var mapped *floor.Floor
	if last != nil && last.Revision == v.Revision && last.sameSetup(v) {
		mapped = last.Mapped.Floor
	} else {
		site, err := planner.Prepare(v.Request)
		if err != nil {
			return &View{Request: v.Request, Revision: v.Revision, err: err}
		}
		mapped = floor.Unseal(floor.Sealed(site))
	}
	usable := mapped
	if len(v.obstacles) > 0 {
		usable = mapped.With(drawn(mapped.Placement, v.obstacles))
	}
	if reached := mapped.PartsAt(scene.Fleet); last != nil && last.Mapped.Floor == mapped && slices.Equal(reached, last.Mapped.Reached) {
		v.Mapped = last.Mapped
	} else {
		v.Mapped = mapped.Reach(reached)
	}
	if reached := usable.PartsAt(scene.Working); usable == mapped && slices.Equal(reached, v.Mapped.Reached) {
		v.Usable = v.Mapped
	} else {
		v.Usable = usable.Reach(reached)
	}
	return v
}

// drawn is all the pixels that some discs may touch. Those whose centres they hold would leave their rims out.
func drawn(p raster.Placement, discs []Disc) *raster.Mask {
	const halfDiagonal = 0.71
	mask := p.NewMask()
	for _, disc := range discs {
		centre := p.ToPixels(disc.Centre)
		mask.AddStroke(raster.NewStroke(centre, centre, disc.Radius/p.Resolution+halfDiagonal))
	}
	return mask
}
