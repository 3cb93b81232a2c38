package main

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

type planFlags struct {
	floor  mapFlags
	robots robotFlags
	output outputFlags
	count  int
}

func newPlanCommand() *cobra.Command {
	flags := &planFlags{}
	command := &cobra.Command{
		Use:   "plan MAP",
		Short: "Plan a region and a coverage path for each robot",
		Long: `Plan a region and a coverage path for each robot, and prove how many times, at most, they
cost what any plan must that sweeps the same floor.

MAP is a Nav2 map's .yaml file, a field's outline as .geojson, .kml or .kmz, or a MovingAI .map grid.
A field's points are its starts, unless others are given. On a grid the tool width defaults to 1,
and the radius and turn cost to 0. Ctrl-C ends the search and keeps the best plan so far.`,
		Example: `  # two robots, with a plan file and a picture
  fleetcover plan map.yaml --robot a=1,2 --robot b=4.5,-3,1.57 -o plan.json --image plan.png

  # no starts yet: split the floor in three, and read the map's coordinates off the picture
  fleetcover plan map.yaml --count 3 --image plan.png

  # a field in longitude and latitude, with the paths in the same
  fleetcover plan field.kml --tool-width 3 --robot-radius 1.5 --robot a=10.0021,60.0004 -o plan.geojson

  # a 0.8 m scrubber fleet, in one zone, off the forbidden areas, and timed so that no two touch
  fleetcover plan map.yaml --fleet fleet.yaml --tool-width 0.8 --robot-radius 0.35 \
    --zone aisles.geojson --keepout mask.yaml --schedule -o plan.json`,
		Args:              oneArgument("a map file"),
		ValidArgsFunction: completeFiles(mapExtensions...),
		RunE:              func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	flags.robots.register(command, &flags.floor.options)
	command.Flags().IntVar(&flags.count, "count", 0, "with no robots given, make `K` regions and suggest a start in each")
	completeWords(command, "count")
	flags.output.register(command)
	flags.floor.register(command)
	return command
}

func (f *planFlags) run(command *cobra.Command, mapPath string) error {
	request, err := f.request(command, mapPath)
	if err != nil {
		return err
	}
	if err := f.output.check(slices.Concat(f.floor.files, f.robots.files())...); err != nil {
		return err
	}
	defer runtime.KeepAlive(reserveHeap(request))
	result, err := planWithProgress(command, request)
	if err != nil {
		return err
	}
	f.floor.describe(command)
	f.output.datum = f.floor.frame.Datum
	if err := f.output.save(command, newScene(filepath.Base(mapPath), request, result), planfile.DefaultFrame); err != nil {
		return err
	}
	return printPlan(f.output.report(command), result)
}

var errNoStarts = usageErrorf("say where the robots start with --robot NAME=X,Y, --fleet or --starts, or have starts chosen with --count")

func (f *planFlags) request(command *cobra.Command, mapPath string) (request planner.Request, err error) {
	counted := command.Flags().Changed("count")
	switch {
	case mapPath == "":
		return request, usageErrorf("name a map file")
	case counted && f.robots.given():
		return request, usageErrorf("--count chooses the starts itself; leave out either it or the robots")
	case counted && f.count < 1:
		return request, usageErrorf("--count must be at least 1, not %d", f.count)
	case !counted && !f.robots.given() && !areafile.Is(mapPath):
		return request, errNoStarts
	}
	if request, err = f.floor.load(command, mapPath); err != nil {
		return request, err
	}
	request.Count = f.count
	if request.Robots, err = f.floor.robots(command, &f.robots, request.Map); err != nil {
		return request, err
	}
	if !counted && len(request.Robots) == 0 {
		return request, errNoStarts
	}
	f.floor.fitNav2(command, &request.Options, request.Map.Resolution)
	if at := slices.IndexFunc(request.Robots, hasYawInDegrees); at >= 0 {
		robot := request.Robots[at]
		warnf(command, "robot %q has a yaw of %v, which is read as radians; for degrees, multiply by 0.01745", robot.Name, robot.Start.Yaw)
	}
	return request, nil
}

func hasYawInDegrees(robot planner.Robot) bool {
	const fullTurn = 6.3 // as people round it
	return math.Abs(robot.Start.Yaw) > fullTurn && !math.IsInf(robot.Start.Yaw, 0)
}

// planWithProgress plans, and tells the user on standard error how that went and with what settings.
func planWithProgress(command *cobra.Command, request planner.Request) (*planner.Result, error) {
	update, finish := showProgress(command.ErrOrStderr(), "planning (Ctrl-C keeps the best so far)")
	if request.Progress == nil {
		request.Progress = update
	}
	began := time.Now()
	result, err := planner.Plan(command.Context(), request)
	finish()
	if err != nil {
		return nil, err
	}
	if command.Context().Err() != nil {
		warnf(command, "interrupted; this is the best plan so far")
	}
	warnAll(command, result.Warnings)
	fmt.Fprintf(command.ErrOrStderr(), "planned in %.2f s with %s\n", time.Since(began).Seconds(), settings.Used(&request.Options))
	return result, nil
}
