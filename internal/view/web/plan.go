package web

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/simplify"

	"github.com/fleetcover/fleetcover/planner"
)

func millimetres(metres float64) int64 { return int64(math.Round(1000 * metres)) }

// steps is a line as the millimetres in x and y from each point to the next, beginning at the origin.
type steps []int64

func newSteps(line []orb.Point) steps {
	packed := make(steps, 0, 2*len(line))
	var x, y int64
	for _, p := range line {
		packed = append(packed, millimetres(p[0])-x, millimetres(p[1])-y)
		x, y = millimetres(p[0]), millimetres(p[1])
	}
	return packed
}

// outlines gives the rings of some polygons, without the finest steps of their pixels.
func outlines(polygons ...orb.Polygon) []steps {
	const tolerance = 0.04
	rings := []steps{}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			if simple := simplify.DouglasPeucker(tolerance).Ring(ring.Clone()); len(simple) > 4 {
				ring = simple
			}
			rings = append(rings, newSteps(ring))
		}
	}
	return rings
}

type share struct {
	Name      string   `json:"name"`
	Path      steps    `json:"path"`
	Sweeping  [][2]int `json:"sweeping"`
	Region    []steps  `json:"region"`
	Area      float64  `json:"area"`
	Length    float64  `json:"length"`
	Seconds   float64  `json:"seconds"`
	Recharges int      `json:"recharges"`
}

type pinch struct {
	At    orb.Point `json:"at"`
	Width float64   `json:"width"`
	Area  float64   `json:"area"`
}

type planPart struct {
	Robots   []share  `json:"robots"`
	Swept    float64  `json:"swept"`
	Floor    float64  `json:"floor"`
	Ratio    float64  `json:"ratio"`
	Pinches  []pinch  `json:"pinches"`
	Warnings []string `json:"warnings"`
}

// ShowPlan shows a plan and the floor that it leaves out, or takes both away if it is nil.
func ShowPlan(stage Stage, result *planner.Result, options planner.Options) {
	if result == nil {
		stage.Set("plan", nil)
		stage.Set("missed", nil)
		return
	}
	part := planPart{
		Robots: []share{}, Swept: result.SweptFraction, Floor: result.FloorFraction, Ratio: result.AllNormRatio,
		Pinches: []pinch{}, Warnings: append([]string{}, result.Warnings...),
	}
	for _, a := range result.Assignments {
		part.Robots = append(part.Robots, share{
			Name: a.Name, Path: newSteps(a.Path), Sweeping: a.Sweeping, Region: outlines(a.Region...),
			Area: planar.Area(a.Region), Length: a.Length, Seconds: JobSeconds(a, options), Recharges: len(a.Recharges),
		})
	}
	for _, p := range result.Pinches {
		part.Pinches = append(part.Pinches, pinch(p))
	}
	stage.Set("plan", part)
	showMissed(stage, result.Missed, false)
}

// JobSeconds is when a robot is done, with its waits and recharges.
func JobSeconds(a planner.Assignment, options planner.Options) float64 {
	switch {
	case len(a.Times) > 0:
		return a.Times[len(a.Times)-1]
	case a.Acceleration > 0 || a.TurnRate > 0:
		return a.Cost
	}
	return a.Seconds + float64(len(a.Recharges))*options.ChargeTime
}

// loss is the floor that is missed for one reason.
type loss struct {
	Reason planner.MissReason `json:"reason"`
	Area   float64            `json:"area"`
	Places int                `json:"places"`
	// Largest holds two corners of the largest place.
	Largest [2]orb.Point `json:"largest"`
	Rings   []steps      `json:"rings"`
}

// showMissed takes places largest first. Final says that they are what a job has left, and not what a plan will.
func showMissed(stage Stage, places []planner.MissedArea, final bool) {
	const mostDrawn = 3000
	losses := []*loss{}
	for _, place := range places {
		at := slices.IndexFunc(losses, func(l *loss) bool { return l.Reason == place.Reason })
		if at < 0 {
			bound := place.Outline.Bound()
			at, losses = len(losses), append(losses, &loss{Reason: place.Reason, Largest: [2]orb.Point{bound.Min, bound.Max}})
		}
		l := losses[at]
		if l.Area, l.Places = l.Area+place.Area, l.Places+1; l.Places <= mostDrawn {
			l.Rings = append(l.Rings, outlines(place.Outline)...)
		}
	}
	slices.SortStableFunc(losses, func(a, b *loss) int { return cmp.Compare(b.Area, a.Area) })
	stage.Set("missed", map[string]any{"final": final, "losses": losses})
}
