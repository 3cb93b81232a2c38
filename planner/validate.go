package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
)

const (
	// farthest bounds every length and coordinate, in metres. It leaves room for map projections,
	// and keeps sums of them finite and precise.
	farthest = 1e9
	// finest is the smallest pixel, in metres, and the lowest speed, in metres a second.
	finest = 1e-6
)

// inRange says whether all values are numbers no larger than farthest.
func inRange(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(math.Abs(v) <= farthest) })
}

// validateSite checks what Prepare reads.
func (r *Request) validateSite() error {
	if r.Map == nil {
		return failure(ErrInvalidRequest, "there is no map; set Request.Map")
	}
	return cmp.Or(r.Map.validate("map"), r.Keepout.validate("keepout mask"), r.Terrain.validate("terrain map"),
		r.validate(), validatePolygons("zone", r.Zone), validatePolygons("boundary", r.Boundary), validatePolygons("exclusions", r.Exclusions), r.validateRooms())
}

// validateJob checks the rest that needs no geometry.
func (r *Request) validateJob() error {
	switch {
	case !r.CellMoves && r.pitch() < r.Map.Resolution*(1-1e-6):
		return failure(ErrInvalidRequest, "lanes %g m apart are closer than the map's %g m pixels; use a wider tool, less overlap or a finer map",
			r.pitch(), r.Map.Resolution)
	case r.Pass < 0 || r.Pass > r.passCount():
		return failure(ErrInvalidRequest, "there is no pass %d of %d; count them from 1", r.Pass, r.passCount())
	case r.Swept != nil && len(r.Swept) != len(r.Map.Data):
		return failure(ErrInvalidRequest, "there are %d swept flags for %d pixels; give one for each pixel of the map", len(r.Swept), len(r.Map.Data))
	}
	return r.validateFleet()
}

func (g *Grid) validate(name string) error {
	switch {
	case g == nil:
		return nil
	case g.Width < 1 || g.Height < 1:
		return failure(ErrInvalidRequest, "the %s is %d x %d pixels; it needs at least one", name, g.Width, g.Height)
	case g.Width > MaxPixels/g.Height:
		return failure(ErrTooLarge, "the %s is %d x %d pixels and the limit is %d; crop it or lower its resolution",
			name, g.Width, g.Height, MaxPixels)
	case len(g.Data) != g.Width*g.Height:
		return failure(ErrInvalidRequest, "the %s is %d x %d pixels but has %d values; give one for each pixel",
			name, g.Width, g.Height, len(g.Data))
	case !inRange(g.Resolution) || g.Resolution < finest:
		return failure(ErrInvalidRequest, "the %s's resolution is %g; give a pixel's side in metres", name, g.Resolution)
	case !inRange(g.Origin.X, g.Origin.Y, g.Origin.Yaw):
		return failure(ErrInvalidRequest, "the %s's origin is (%v, %v, %v); give finite metres and radians", name, g.Origin.X, g.Origin.Y, g.Origin.Yaw)
	}
	return nil
}

func (o *Options) validate() error {
	for _, length := range []struct {
		name  string
		value float64
	}{{"tool width", o.ToolWidth}, {"robot radius", o.RobotRadius}, {"margin", o.Margin}, {"turn cost", o.TurnCost}, {"least arc", o.LeastArc}} {
		if !inRange(length.value) || length.value < 0 {
			return failure(ErrInvalidRequest, "the %s is %g; give a finite length in metres that is not negative", length.name, length.value)
		}
	}
	switch {
	case o.ToolWidth == 0:
		return failure(ErrInvalidRequest, "the tool width is 0; give the width that a robot sweeps, in metres")
	case !(o.Overlap >= 0 && o.Overlap < 1):
		return failure(ErrInvalidRequest, "the overlap is %g; give a fraction from 0 to below 1, such as 0.1", o.Overlap)
	case !(o.FreeThreshold >= 0 && o.FreeThreshold <= floor.MostFree):
		return failure(ErrInvalidRequest, "the free threshold is %g; give a probability from 0 to %g, as any higher makes floor of walls", o.FreeThreshold, floor.MostFree)
	case !(o.OccupiedThreshold >= 0 && o.OccupiedThreshold <= 1):
		return failure(ErrInvalidRequest, "the occupied threshold is %g; give a probability from 0 to 1", o.OccupiedThreshold)
	case o.Despeckle < 0:
		return failure(ErrInvalidRequest, "despeckle is %d; give a number of pixels, or 0 for none", o.Despeckle)
	case o.Effort < EffortDefault || o.Effort > EffortBest:
		return failure(ErrInvalidRequest, "the effort is %d; use one of the Effort constants", int(o.Effort))
	case o.Norm != NormAll && !(o.Norm >= 1):
		return failure(ErrInvalidRequest, "the norm is %g; give 1 or more, or NormAll", float64(o.Norm))
	case !inRange(o.LaneAngle):
		return failure(ErrInvalidRequest, "the lane angle is %g; give finite radians", o.LaneAngle)
	case o.Edges < EdgesNone || o.Edges > EdgesLast:
		return failure(ErrInvalidRequest, "the edges option is %d; use one of the Edges constants", int(o.Edges))
	case o.Passes < 0 || o.Passes > MaxPasses:
		return failure(ErrInvalidRequest, "there are %d passes; ask for 1 to %d", o.Passes, MaxPasses)
	case o.CellMoves && (o.FixLanes || o.Edges != EdgesNone || o.Passes > 1):
		return failure(ErrInvalidRequest, "a grid of cells has no lanes, so it takes no lane angle, edge pass or repeats; leave those out")
	case !(o.Reserve >= 0 && o.Reserve < 1):
		return failure(ErrInvalidRequest, "the reserve is %g; give a share of a charge from 0 to below 1, such as 0.1", o.Reserve)
	case o.TimeLimit < 0:
		return failure(ErrInvalidRequest, "the time limit is %v; give a positive one, or 0 for none", o.TimeLimit)
	}
	return cmp.Or(o.validateVehicle(), validateLimits(o.Speed, o.Acceleration, o.TurnRate), validateBattery(o.Runtime, o.ChargeTime))
}

// pitch is the greatest distance between lanes, in metres.
func (o *Options) pitch() float64 { return o.ToolWidth * (1 - o.Overlap) }

func (r *Request) validateFleet() error {
	switch size := max(len(r.Robots), r.Count); {
	case r.Count < 0:
		return failure(ErrInvalidRequest, "the count is %d; ask for at least one region", r.Count)
	case size == 0:
		return failure(ErrInvalidRequest, "there are no robots; give their starts, or a count of regions")
	case r.Count > 0 && len(r.Robots) > 0:
		return failure(ErrInvalidRequest, "there are both robots and a count of regions; give one or the other")
	case size > MaxRobots:
		return failure(ErrTooLarge, "there are %d robots and the limit is %d; plan the floor in zones, each with part of the fleet", size, MaxRobots)
	}
	named := map[string]bool{}
	for i, robot := range r.Robots {
		name, err := r.nameOf(i), robot.validate()
		if named[name] {
			err = failure(ErrInvalidRequest, "two robots have this name; give each its own")
		}
		if err != nil {
			return &RobotError{i, name, err}
		}
		named[name] = true
	}
	return nil
}

func (r Robot) validate() error {
	switch {
	case !inRange(r.Start.X, r.Start.Y, r.Start.Yaw):
		return failure(ErrInvalidRequest, "the start is (%v, %v, %v); give finite metres and radians", r.Start.X, r.Start.Y, r.Start.Yaw)
	case r.Dock != nil && !inRange(r.Dock[:]...):
		return failure(ErrInvalidRequest, "the dock is %v; give finite metres", *r.Dock)
	case !(r.Spent >= 0 && r.Spent <= 1):
		return failure(ErrInvalidRequest, "the spent charge is %g; give a share from 0 to 1", r.Spent)
	case !inRange(r.Busy) || r.Busy < 0:
		return failure(ErrInvalidRequest, "the busy distance is %g; give a finite length in metres that is not negative", r.Busy)
	}
	return cmp.Or(validateLimits(r.Speed, r.Acceleration, r.TurnRate), validateBattery(r.Runtime, r.ChargeTime))
}

func validateBattery(runtime, chargeTime float64) error {
	if !inRange(runtime, chargeTime) || runtime < 0 || chargeTime < 0 {
		return failure(ErrInvalidRequest, "the runtime is %g and the charge time %g; give finite seconds that are not negative", runtime, chargeTime)
	}
	return nil
}

func validateLimits(speed, acceleration, turnRate float64) error {
	for _, limit := range []struct {
		name, unit string
		value      float64
	}{{"speed", "metres a second", speed}, {"acceleration", "metres a second squared", acceleration}, {"turn rate", "radians a second", turnRate}} {
		if !inRange(limit.value) || limit.value != 0 && limit.value < finest {
			return failure(ErrInvalidRequest, "the %s is %g; give a positive one in %s", limit.name, limit.value, limit.unit)
		}
	}
	return nil
}

func validatePolygons(name string, polygons orb.MultiPolygon) error {
	for _, polygon := range polygons {
		if len(polygon) == 0 {
			return failure(ErrInvalidRequest, "a polygon of the %s is empty; give it an outer ring", name)
		}
		for _, ring := range polygon {
			if len(ring) < 3 {
				return failure(ErrInvalidRequest, "a ring of the %s has %d points; it needs at least 3", name, len(ring))
			}
			for _, p := range ring {
				if !inRange(p[:]...) {
					return failure(ErrInvalidRequest, "a ring of the %s has a point at %v; give finite metres", name, p)
				}
			}
		}
	}
	return nil
}
