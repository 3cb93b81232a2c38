package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/host/replay"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

type simulateFlags struct {
	floor  mapFlags
	robots robotFlags
	output outputFlags

	failures, stalls, obstacles, unmapped []string
	model                                 sim.Model
	mission                               node.Settings
	planningTime                          float64
	outBag                                string
	verbose                               bool
}

func newSimulateCommand() *cobra.Command {
	flags := &simulateFlags{output: outputFlags{allowsFilm: true}, mission: node.DefaultSettings(), model: sim.Model{GoalTolerance: 0.25}}
	command := &cobra.Command{
		Use:   "simulate MAP",
		Short: "Run a simulated fleet to the end of the job, with failures and new obstacles",
		Long: `Run a simulated fleet to the end of the job, faster than real time, under the same mission code as the node.

The plan file holds the tracks that were really driven. Equal input and --seed give an equal run.`,
		Example: `  # r2 dies 30 % of the way along its path, and the others take over its floor
  fleetcover simulate maps/office.yaml --fleet maps/office-fleet.yaml --fail r2@0.3 --image run.gif

  # robots that leave one dock and are often late, kept apart by a schedule
  fleetcover simulate maps/office.yaml --fleet maps/office-fleet.yaml --schedule --delay-chance 0.05

  # robots that drive as Nav2 does with these parameters
  fleetcover simulate maps/office.yaml --fleet maps/office-fleet.yaml --nav2-params launch/nav2_controller.yaml`,
		Args:              oneArgument("a map file"),
		ValidArgsFunction: completeFiles(mapExtensions...),
		RunE:              func(command *cobra.Command, args []string) error { return flags.run(command, args[0]) },
	}
	flags.robots.register(command, &flags.floor.options)
	for _, event := range []struct {
		values     *[]string
		name, help string
	}{
		{&flags.failures, "fail", "`NAME@FRACTION`: the robot stops and falls silent after that share of its first path"},
		{&flags.stalls, "stall", "`NAME@FRACTION`: the robot stops but goes on reporting its pose"},
		{&flags.obstacles, "obstacle", "`X0,Y0,X1,Y1@FRACTION`: a box appears, on the map too, after that share of the first plan; with @FROM-TO it goes again"},
		{&flags.unmapped, "unmapped-obstacle", "`X0,Y0,X1,Y1@FRACTION`: a box appears that only the local costmaps show"},
	} {
		command.Flags().StringArrayVar(event.values, event.name, nil, event.help+"; repeat for more")
		completeWords(command, event.name)
	}
	flags.output.register(command)
	flags.output.registerReport(command)
	addOutBagFlag(command, &flags.outBag)
	command.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "show the mission's whole log, and not only its warnings")
	addSettings(command, append(modelSettings(&flags.model), settings.Float("planning_time", &flags.planningTime, "", 0, 1000,
		"simulated seconds for each real second of replanning: 1 shows the waits on this machine; only with 0 do runs repeat")))
	flags.floor.register(command)
	addSettings(command, filterSettings(settings.Node((*settings.Mission)(&flags.mission)), simulatedParameters))
	return command
}

// simulatedParameters are those of the node that the simulator does not fix.
var simulatedParameters = []string{
	"silence_timeout", "stuck_timeout", "stray_distance", "min_area", "missed_passes", "section_length", "section_clearance",
}

func modelSettings(model *sim.Model) settings.Table {
	return settings.Table{
		settings.Float("lookahead", &model.Lookahead, "m", 0, 100, "steer for a point this far ahead, cutting corners; 0 to follow paths exactly"),
		settings.Float("goal_tolerance", &model.GoalTolerance, "m", 0, 100, "with --lookahead, how near the end of a section a robot stops"),
		settings.Bool("behaviour_server", &model.Behaviours, "the robots offer Nav2's BackUp and DriveOnHeading"),
		settings.Float("pose_noise", &model.PoseNoise, "m", 0, 10, "standard deviation of the error in each reported pose"),
		settings.Float("extra_drain", &model.ExtraDrain, "", 0, 10, "share by which the batteries drain faster than their runtime says"),
		settings.Float("delay_chance", &model.DelayChance, "", 0, 1, "chance, each second, that a robot halts for up to 5 s"),
	}
}

func (f *simulateFlags) run(command *cobra.Command, mapPath string) error {
	script, err := f.script()
	if err != nil {
		return err
	}
	request, err := f.request(command, mapPath)
	if err != nil {
		return err
	}
	if err := f.output.check(slices.Concat(f.floor.files, f.robots.files())...); err != nil {
		return err
	}
	recorder, err := replay.NewRecorder(f.outBag)
	if err != nil {
		return err
	}
	defer recorder.Discard()
	f.mission.Planner, f.mission.Zone, f.mission.Terrain, f.model.Seed = request.Options, request.Zone, request.Terrain, request.Seed
	f.mission.Rooms, f.mission.RoomNames = request.Rooms, request.RoomNames
	f.mission.Boundary, f.mission.Exclusions, f.output.datum = request.Boundary, request.Exclusions, f.floor.frame.Datum
	// The mission fits itself to the controller, as it does with real robots.
	f.model.Controller, f.model.TurnRate = f.floor.nav2, request.TurnRate
	if caveat := f.model.Caveat(); caveat != "" {
		warnf(command, "%s", caveat)
	}
	// Each report copies the map, and nobody is watching between them.
	f.mission.ProgressPeriod = 5 * time.Second
	log := missionLog{command: command, verbose: f.verbose}
	scenario := sim.Scenario{
		Map: request.Map, Keepout: request.Keepout, Robots: request.Robots, Settings: f.mission, Model: f.model, Script: script,
		BodyGiven: command.Flags().Changed("robot-radius"), Record: recorder.Record, PlanningTime: f.planningTime,
		Log: func(at time.Duration, level uint8, text string) {
			recorder.Log(sim.Start.Add(at), level, text)
			// A failure of the first plan is left to be the command's own error.
			if level < replay.LevelError || at > 0 {
				log.print(at.Seconds(), level, text)
			}
		},
	}
	update, finish := showProgress(command.ErrOrStderr(), "simulating (Ctrl-C keeps the run so far)")
	camera := &runCamera{title: filepath.Base(mapPath), request: request}
	scenario.Watch = func(run *sim.Simulation) {
		if update(run.Fleet.Elapsed.Seconds() / expectedSeconds(run)); f.output.wantsFilm() {
			camera.watch(run)
		}
	}
	began := time.Now()
	run, err := sim.Run(command.Context(), scenario)
	finish()
	if run == nil {
		return err
	}
	if err != nil {
		warnf(command, "interrupted; this is the run so far")
	}
	f.floor.describe(command)
	fmt.Fprintf(command.ErrOrStderr(), "simulated %.0f s in %.2f s with %s\n",
		run.Fleet.Elapsed.Seconds(), time.Since(began).Seconds(), settings.Used(&request.Options))
	if total, longest := run.PlanningTime(); f.planningTime > 0 {
		fmt.Fprintf(command.ErrOrStderr(), "replanning took %.1f s of the run, and at most %.1f s at once\n", total.Seconds(), longest.Seconds())
	}
	return errors.Join(recorder.Close(), f.conclude(command, run, camera))
}

func (f *simulateFlags) script() (script sim.Script, err error) {
	for i, text := range slices.Concat(f.failures, f.stalls) {
		failure, err := sim.ParseFailure(text)
		if err != nil {
			return script, usageErrorf("the failure %w", err)
		}
		failure.KeepsTalking = i >= len(f.failures)
		script.Failures = append(script.Failures, failure)
	}
	for i, text := range slices.Concat(f.obstacles, f.unmapped) {
		obstacle, err := sim.ParseObstacle(text)
		if err != nil {
			return script, usageErrorf("the obstacle %w", err)
		}
		obstacle.Unmapped = i >= len(f.obstacles)
		script.Obstacles = append(script.Obstacles, obstacle)
	}
	return script, nil
}

func (f *simulateFlags) request(command *cobra.Command, mapPath string) (request planner.Request, err error) {
	if mapPath == "" {
		return request, usageErrorf("name a map file")
	}
	if flags := command.Flags(); f.floor.nav2Path != "" && (flags.Changed("lookahead") || flags.Changed("goal-tolerance")) {
		return request, usageErrorf("--nav2-params sets the look-ahead and the goal tolerance; change them in that file")
	}
	noStarts := usageErrorf("say where the robots start with --robot NAME=X,Y, --fleet or --starts")
	if !f.robots.given() && !areafile.Is(mapPath) {
		return request, noStarts
	}
	if request, err = f.floor.load(command, mapPath); err != nil {
		return request, err
	}
	if request.Robots, err = f.floor.robots(command, &f.robots, request.Map); err == nil && len(request.Robots) == 0 {
		err = noStarts
	}
	return request, err
}

// conclude writes the files and the report.
func (f *simulateFlags) conclude(command *cobra.Command, run *sim.Simulation, camera *runCamera) error {
	for _, failure := range run.Script.Failures {
		warnf(command, "%s never drove %g of its first path, so it did not fail", failure.Robot, failure.At)
	}
	for _, obstacle := range run.Script.Obstacles {
		warnf(command, "the box at %.2f,%.2f never appeared: its time did not come, or a robot stood there", obstacle.Box.Center()[0], obstacle.Box.Center()[1])
	}
	report, tracks := run.Outcome()
	summary := reportfile.New(report, sim.Start, run.Now(), report.Rooms...)
	if summary.Outcome == reportfile.Unfinished {
		// The mission warns only of a job that has ended.
		warnf(command, "%s", summary.Warnings[0])
	}
	scene := camera.scene(run, report)
	if tracks.Warnings = summary.Warnings; len(summary.Warnings) > 0 {
		scene.Caption, scene.Alert = sweptShares(report.SweptFraction, report.FloorFraction)+" · "+strings.Join(summary.Warnings, " · "), true
	}
	var filmErr error
	if f.output.wantsFilm() {
		scene.Plan.Missed = report.Missed
		camera.film.Add(scene)
		filmErr = camera.film.Save(f.output.image)
	}
	scene.Plan, scene.Swept, scene.Tracks = tracks, nil, nil
	return errors.Join(filmErr, f.output.save(command, scene, sim.Frame), f.output.saveReport(summary, report, scene), printRun(f.output.report(command), run, report))
}
