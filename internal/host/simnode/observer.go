package simnode

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

const planTopic = "coverage_planner/plan"

// observer prints and draws what the planner publishes.
type observer struct {
	*parameters
	fleet  *sim.Fleet
	out    io.Writer
	finish func()

	first    *msgs.Plan
	firstMap *planner.Grid
	// planned is the length of each robot's first path, by name.
	planned map[string]float64
	covered *msgs.OccupancyGrid
	// shareDone is as the planner last reported it.
	shareDone float64
	// shortfall is what the planner says of a job that has ended with floor left.
	shortfall string
}

func (o *observer) subscribe(node *ros.Node) error {
	return errors.Join(
		ros.Listen(node, ros.Topic{Name: planTopic, Latched: true}, o.hearPlan),
		ros.Listen(node, ros.Topic{Name: "coverage_planner/covered", Latched: true, Depth: 1}, func(grid *msgs.OccupancyGrid) { o.covered = grid }),
		ros.Listen(node, ros.Topic{Name: "/diagnostics", Depth: 100}, o.hearDiagnostics),
	)
}

func (o *observer) printf(format string, args ...any) {
	fmt.Fprintf(o.out, "%5.0f s  %s\n", o.fleet.Elapsed.Seconds(), fmt.Sprintf(format, args...))
}

func (o *observer) hearPlan(plan *msgs.Plan) {
	lengths, text := map[string]float64{}, ""
	for _, a := range plan.Assignments {
		lengths[a.Name] = a.Length
		text += fmt.Sprintf(" %s %.1f m", a.Name, a.Length)
	}
	if o.first == nil {
		o.first, o.firstMap, o.planned = plan, o.fleet.Map(), lengths
	}
	o.printf("plan:%s", text)
}

func (o *observer) hearDiagnostics(report *msgs.DiagnosticArray) {
	for _, status := range report.Status {
		if status.Name != "coverage" {
			continue
		}
		if o.shortfall = ""; slices.Contains(status.Values, msgs.KeyValue{Key: "outcome", Value: "incomplete"}) {
			o.shortfall = status.Message
		}
		for _, pair := range status.Values {
			if share, err := strconv.ParseFloat(pair.Value, 64); pair.Key == "share_done" && err == nil {
				if math.Floor(10*share) > math.Floor(10*o.shareDone) {
					o.printf("%.0f %% swept", math.Floor(100*share))
				}
				o.shareDone = share
			}
			if o.exitWhenDone && pair == (msgs.KeyValue{Key: "state", Value: "done"}) {
				o.finish()
			}
		}
	}
}

// report prints how the run ended and writes the files asked for.
func (o *observer) report() error {
	driven := o.fleet.Tracks()
	driven.SweptFraction = o.shareDone
	run := render.Scene{Title: "Tracks driven", Map: o.fleet.Map(), Options: planner.DefaultOptions(), Swept: o.swept()}
	run.Caption = fmt.Sprintf("%.1f %% swept in %.0f s", math.Floor(1000*o.shareDone)/10, o.fleet.Elapsed.Seconds())
	if o.shortfall != "" {
		run.Caption, run.Alert, driven.Warnings = o.shortfall, true, []string{o.shortfall}
	}
	run.Options.RobotRadius, run.Options.Footprint = o.model.Radius, o.model.Footprint
	if o.first != nil {
		run.Options.ToolWidth = o.first.ToolWidth
	}

	fmt.Fprintf(o.out, "\n%-12s %12s %12s\n", "robot", "first path m", "driven m")
	for _, r := range o.fleet.Robots {
		note := ""
		if r.Stalled {
			note = "  broke down"
		}
		fmt.Fprintf(o.out, "%-12s %12.1f %12.1f%s\n", r.Name, o.planned[r.Name], r.Driven, note)
	}
	for _, r := range o.inPlannersOrder() {
		run.Tracks = append(run.Tracks, r.Track)
		run.Bodies = append(run.Bodies, render.Body{Name: r.Name, Pose: r.Pose, Failed: r.Stalled})
	}
	fmt.Fprintln(o.out, run.Caption)

	var errs []error
	if o.output != "" {
		errs = append(errs, planfile.New(driven, run.Options, sim.Frame).Save(o.output))
	}
	if o.image != "" {
		errs = append(errs, render.Save(o.image, run))
	}
	if o.planImage != "" && o.first != nil {
		errs = append(errs, render.Save(o.planImage, firstPlanScene(o.first, o.firstMap, run.Options)))
	}
	return errors.Join(errs...)
}

// inPlannersOrder lists the robots so that each is drawn in the colour that it has in the plan and in RViz.
// The planner may name them in another order than the fleet file. Those that it does not name come last.
func (o *observer) inPlannersOrder() []*sim.Robot {
	rank := map[string]int{}
	if o.first != nil {
		for i, a := range o.first.Assignments {
			rank[a.Name] = i - len(o.first.Assignments)
		}
	}
	return slices.SortedStableFunc(slices.Values(o.fleet.Robots), func(a, b *sim.Robot) int { return rank[a.Name] - rank[b.Name] })
}

// swept is the planner's last word on the swept floor, or nil if that is not about the fleet's map.
func (o *observer) swept() []bool {
	ground := o.fleet.Map()
	if o.covered == nil || len(o.covered.Data) != len(ground.Data) {
		return nil
	}
	return raster.MaskOf(ground.Width, ground.Height, o.covered.Data, func(value int8) bool { return value == 100 }).Flags()
}

func firstPlanScene(plan *msgs.Plan, floor *planner.Grid, options planner.Options) render.Scene {
	result := new(planner.Result)
	for _, a := range plan.Assignments {
		start := planner.Pose{X: a.Start.Position.X, Y: a.Start.Position.Y, Yaw: a.Start.Orientation.Yaw()}
		assignment := planner.Assignment{Name: a.Name, Start: start, Speed: a.Speed, Length: a.Length, Cost: a.Cost}
		for _, p := range a.Path {
			assignment.Path = append(assignment.Path, orb.Point{p.X, p.Y})
		}
		for _, shape := range a.Region {
			assignment.Region = append(assignment.Region, toPolygon(shape))
		}
		result.Assignments = append(result.Assignments, assignment)
	}
	caption := fmt.Sprintf("sweeps %.1f %% of the floor", math.Floor(1000*plan.SweptFraction)/10)
	return render.Scene{Title: "First plan", Caption: caption, Map: floor, Plan: result, Options: options}
}

func toPolygon(shape msgs.Shape) orb.Polygon {
	polygon := make(orb.Polygon, len(shape.Rings))
	for i, ring := range shape.Rings {
		for _, p := range ring.Points {
			polygon[i] = append(polygon[i], orb.Point{float64(p.X), float64(p.Y)})
		}
	}
	return polygon
}
