package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/host/replay"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

type replayFlags struct {
	floor  mapFlags
	robots robotFlags
	// output is for the last plan, and audit for the picture of the floor swept.
	output, audit outputFlags

	list, verbose   bool
	mapPath, outBag string
	at              momentValue
	choices         replay.Choices
	mission         node.Settings
}

// replayedParameters are those of the node that a replay leaves to the user.
var replayedParameters = []string{
	"use_sim_time", "max_speed", "silence_timeout", "stuck_timeout", "stray_distance", "min_area", "missed_passes",
	"path_spacing", "progress_period",
}

func newReplayCommand() *cobra.Command {
	f := &replayFlags{mission: node.DefaultSettings()}
	command := &cobra.Command{
		Use:   "replay BAG",
		Short: "Plan from the maps and poses in a recorded bag, and audit the run",
		Long: `Feed a recording to the same mission code as the live node, on the bag's clock and as fast as possible.

BAG is a rosbag2 folder, a lone .mcap or .db3 file, or a ROS 1 .bag file. The map and the robots are found
and named on standard error. The plan file and --image hold the last plan.`,
		Example: `  # what is in it?
  fleetcover replay run_0.mcap --list

  # how much did the robots sweep, and what would be left to do?
  fleetcover replay run/ --tool-width 0.6 --swept-image swept.png -o rest.json

  # plan on the map of an old bag as it was after 90 s, and view the result in Foxglove
  fleetcover replay slam.bag --at 90 --robot a=0,0 --robot b=1,0 --out-bag planned/`,
		Args: oneArgument("a bag"),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, args[0]) },
	}
	flags := command.Flags()
	flags.BoolVar(&f.list, "list", false, "check the bag and print each topic, its type and its count; plan nothing")
	f.registerChoices(command)
	f.robots.register(command, &f.floor.options)
	f.output.register(command)
	f.output.registerReport(command)
	addFileFlag(command, &f.audit.image, "swept-image", "", "draw the floor that the recorded robots swept in `FILE`, a .png or .svg", "png", "svg")
	addOutBagFlag(command, &f.outBag)
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show the mission's whole log, and not only its warnings")
	f.floor.register(command)
	f.registerMission(command)
	return command
}

func (f *replayFlags) registerChoices(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&f.at, "at", "stop at this `MOMENT`: seconds or a span such as 2m30s from the bag's start, or a ROS time in seconds")
	addFileFlag(command, &f.mapPath, "map", "", "use the map in `FILE`, a Nav2 .yaml, a field or a MovingAI .map, and not the bag's", mapExtensions...)
	flags.StringVar(&f.choices.MapTopic, "map-topic", "", "take the map from `TOPIC`")
	flags.StringVar(&f.choices.MapFrame, "map-frame", "", "take the map to lie in `FRAME`")
	addSettings(command, settings.Table{
		settings.Choice("pose_source", &f.choices.PoseSource, settings.Words(replay.PoseSources...), "look for robots only in this kind of message"),
		settings.Strings("robots", &f.choices.Names, "names for the poses of a PoseArray, or else the robots to keep of those found"),
	})
	flags.StringArrayVar(&f.choices.PoseTopics, "pose-topic", nil, "take a robot's poses, or a PoseArray, from `[NAME=]TOPIC`; repeat for each")
	flags.StringArrayVar(&f.choices.BaseFrames, "base-frame", nil, "take a robot's poses from TF's `[NAME=]FRAME`; repeat for each")
	for _, flag := range []string{"at", "map-topic", "map-frame", "pose-topic", "base-frame"} {
		completeWords(command, flag)
	}
}

func (f *replayFlags) registerMission(command *cobra.Command) {
	addSettings(command, filterSettings(settings.Node((*settings.Mission)(&f.mission)), replayedParameters))
}

func filterSettings(table settings.Table, names []string) settings.Table {
	return slices.DeleteFunc(table, func(s settings.Setting) bool { return !slices.Contains(names, s.Name) })
}

func addOutBagFlag(command *cobra.Command, folder *string) {
	addFileFlag(command, folder, "out-bag", "", "record the map, the poses and all that the node published as a rosbag2 in the new folder `DIR`")
	_ = command.MarkFlagDirname("out-bag") // fails only for a flag that does not exist
}

func (f *replayFlags) run(command *cobra.Command, path string) error {
	if err := f.checkUsage(command, path); err != nil {
		return err
	}
	if f.list {
		recording, err := readBag(command, path, nil)
		if err != nil {
			return err
		}
		return errors.Join(printTopics(command.OutOrStdout(), recording), recording.Close())
	}
	if err := f.load(command, path); err != nil {
		return err
	}
	recorder, err := replay.NewRecorder(f.outBag)
	if err != nil {
		return err
	}
	defer recorder.Discard()
	began := time.Now()
	recording, err := readBag(command, path, f.choices.Wants)
	if err != nil {
		return err
	}
	defer recording.Close()

	result, err := f.play(command, recording, recorder)
	if _, isChoice := errors.AsType[replay.ChoiceError](err); isChoice {
		printContents(command.ErrOrStderr(), path, recording)
	}
	if err != nil {
		return err
	}
	f.floor.describe(command)
	fmt.Fprintf(command.ErrOrStderr(), "replayed %.1f s in %.2f s with %s\n",
		secondsInto(recording, result.End), time.Since(began).Seconds(), settings.Used(&result.Options))
	return errors.Join(recorder.Close(), f.conclude(command, filepath.Base(path), recording, result))
}

func (f *replayFlags) checkUsage(command *cobra.Command, path string) error {
	if path == "" {
		return usageErrorf("name a bag")
	}
	starts := []string{"robot", "fleet", "starts"}
	for _, clash := range [][2][]string{
		{{"list"}, {"output", "image", "swept-image", "out-bag", "at", "report", "rooms"}},
		{{"map"}, {"map-topic"}},
		{starts, {"pose-source", "pose-topic", "base-frame", "robots"}},
		{{"pose-source"}, {"pose-topic", "base-frame"}},
	} {
		a, b := slices.IndexFunc(clash[0], command.Flags().Changed), slices.IndexFunc(clash[1], command.Flags().Changed)
		if a >= 0 && b >= 0 {
			return usageErrorf("--%s and --%s do not go together; leave one out", clash[0][a], clash[1][b])
		}
	}
	if image := f.audit.image; image != "" && slices.Contains([]string{filepath.Clean(f.output.image), filepath.Clean(f.output.plan)}, filepath.Clean(image)) {
		return usageErrorf("two outputs would go to %s; give each its own name", image)
	}
	return nil
}

// load reads the files that the flags name, and checks the outputs.
func (f *replayFlags) load(command *cobra.Command, path string) error {
	request, err := f.floor.load(command, f.mapPath)
	if err != nil {
		return err
	}
	f.choices.Map, f.choices.Keepout = request.Map, request.Keepout
	f.mission.Planner, f.mission.Zone, f.mission.Terrain = request.Options, request.Zone, request.Terrain
	f.mission.Rooms, f.mission.RoomNames = request.Rooms, request.RoomNames
	f.mission.Boundary, f.mission.Exclusions, f.output.datum = request.Boundary, request.Exclusions, f.floor.frame.Datum
	if f.robots.given() {
		if f.choices.Starts, err = f.floor.robots(command, &f.robots, request.Map); err != nil {
			return err
		}
	} else if f.output.datum != nil && len(f.floor.place.Datum) == 0 {
		return usageErrorf("%s is in longitude and latitude, and the bag's poses in metres; say where their origin is with --datum LAT,LON", f.mapPath)
	}
	inputs := slices.Concat(f.floor.files, f.robots.files(), bag.Files(path))
	return cmp.Or(f.output.check(inputs...), f.audit.check(inputs...))
}

func readBag(command *cobra.Command, path string, keep func(bag.Topic) bool) (*bag.Recording, error) {
	recording, err := bag.Read(command.Context(), path, keep)
	if err != nil {
		return nil, err
	}
	warnAll(command, recording.Warnings)
	return recording, nil
}

func (f *replayFlags) prepare(command *cobra.Command, recording *bag.Recording) (*replay.Script, error) {
	if f.choices.Until = f.at.in(recording); f.choices.Until.After(recording.End) {
		warnf(command, "--at is past the end; the bag lasts %.1f s", secondsInto(recording, recording.End))
	}
	script, err := replay.Prepare(recording, f.choices)
	if err == nil {
		err = f.settle(command, recording, script)
	}
	for _, note := range script.Notes {
		fmt.Fprintln(command.ErrOrStderr(), oneLine(note))
	}
	warnAll(command, script.Warnings)
	return script, err
}

func (f *replayFlags) play(command *cobra.Command, recording *bag.Recording, recorder *replay.Recorder) (*replay.Result, error) {
	script, err := f.prepare(command, recording)
	if err != nil {
		return nil, err
	}
	update, finish := showProgress(command.ErrOrStderr(), "replaying (Ctrl-C keeps the run so far)")
	log := &missionLog{command: command, verbose: f.verbose}
	result, err := script.Play(command.Context(), f.mission, replay.Hooks{
		Record: recorder.Record, Progress: update,
		Log: func(at time.Time, level uint8, text string) {
			recorder.Log(at, level, text)
			log.add(secondsInto(recording, at), level, text)
		},
	})
	finish()
	log.close()
	if err == nil && command.Context().Err() != nil {
		warnf(command, "interrupted; this is the run so far")
	}
	return result, err
}

// settle takes from the bag each setting that it shows and that no flag gave.
func (f *replayFlags) settle(command *cobra.Command, recording *bag.Recording, script *replay.Script) error {
	given, options := command.Flags().Changed, &f.mission.Planner
	note := func(format string, args ...any) { script.Notes = append(script.Notes, fmt.Sprintf(format, args...)) }
	if script.HasClock && !given("use-sim-time") {
		f.mission.UseSimTime = true
		note("time: /clock")
	}
	if script.Inflated && !given("inflated") {
		options.Inflated = true
		note("the map is taken to be a costmap that includes the robot's body; if not, pass --inflated=false")
	}
	if plan := script.Recorded; plan != nil {
		if !given("tool-width") {
			options.ToolWidth = plan.ToolWidth
		}
		if !given("robot-radius") {
			options.RobotRadius = plan.RobotRadius
		}
		note("the bag's own plan is for a tool width of %v m and a robot radius of %v m", plan.ToolWidth, plan.RobotRadius)
	}
	if f.outBag == "" {
		// Each report copies the map, and nobody would see it.
		f.mission.ProgressPeriod = 24 * time.Hour
	}
	fleet := f.choices.Starts
	if fleet == nil {
		fleet = script.Fleet()
		for _, text := range f.robots.speeds {
			if err := applySpeed(text, fleet); err != nil {
				return err
			}
		}
	}
	if f.floor.nav2 != nil {
		f.floor.fitNav2(command, options, f.resolution(recording))
	}
	f.mission.Speeds, f.mission.Accelerations, f.mission.TurnRates = settings.LimitLists(fleet, options.Speed)
	if slices.ContainsFunc(fleet, func(r planner.Robot) bool { return r.Runtime > 0 || r.ChargeTime > 0 }) {
		f.mission.Runtimes, f.mission.ChargeTimes = settings.BatteryLists(fleet)
	}
	// One speed for all also serves robots that a PoseArray gains later.
	if speeds := slices.Compact(slices.Clone(f.mission.Speeds)); len(speeds) == 1 {
		f.mission.Speeds = speeds
	}
	return nil
}

// resolution is that of --map, or else of the coarsest grid that may be the bag's map, which asks for the widest margin.
func (f *replayFlags) resolution(recording *bag.Recording) (coarsest float64) {
	if f.choices.Map != nil {
		return f.choices.Map.Resolution
	}
	seen := map[*bag.Topic]bool{}
	// Playing reports a message that cannot be read.
	for message, err := range recording.Messages() {
		var grid msgs.OccupancyGrid
		if err == nil && !seen[message.Topic] && message.Topic.CanonicalType() == grid.TypeName() && message.Decode(&grid) == nil {
			seen[message.Topic] = true
			if named := f.choices.MapTopic; named == "" || strings.Trim(named, "/") == strings.Trim(message.Topic.Name, "/") {
				coarsest = max(coarsest, float64(grid.Info.Resolution))
			}
		}
	}
	return coarsest
}

// conclude writes the files and the report.
func (f *replayFlags) conclude(command *cobra.Command, title string, recording *bag.Recording, result *replay.Result) error {
	if result.Failure != "" {
		warnf(command, "the last plan is out of date, as the next one failed: %s", result.Failure)
	}
	request := planner.Request{Map: result.Map, Keepout: result.Keepout, Terrain: f.mission.Terrain, Zone: result.Zone, Options: result.Options}
	request.Boundary, request.Exclusions = f.mission.Boundary, f.mission.Exclusions
	audit := newScene(title, request, nil)
	audit.Plan, audit.Swept = &planner.Result{Missed: result.Missed}, result.Swept
	audit.Caption = fmt.Sprintf("%.0f s · %v m tool · %s", secondsInto(recording, result.End), request.ToolWidth, sweptShares(result.SweptFraction, result.FloorFraction))
	summary := reportfile.New(result.Report, cmp.Or(recording.Start, result.End), result.End, result.Rooms...)
	if audit.Alert = result.Shortfall != ""; audit.Alert {
		audit.Caption += " · left: " + result.Shortfall
	}
	return errors.Join(
		f.output.saveReport(summary, result.Report, audit),
		f.output.save(command, newScene(title, request, result.Plan), result.Frame),
		f.audit.save(command, audit, result.Frame),
		printReplay(f.output.report(command), recording, result))
}

// momentValue is the flag --at.
type momentValue struct {
	span  time.Duration
	given bool
}

func (m *momentValue) Set(text string) error {
	text = strings.TrimSpace(text)
	span, err := time.ParseDuration(text + "s")
	if strings.ContainsAny(text, "smh") {
		span, err = time.ParseDuration(text)
	}
	if err != nil || span < 0 {
		return fmt.Errorf("must be a moment such as 90, 2m30s or 1766000001.5, not %.40q", text)
	}
	m.span, m.given = span, true
	return nil
}

func (m *momentValue) String() string { return "" }

func (m *momentValue) Type() string { return "MOMENT" }

// in finds the moment in a recording. It counts from the start, unless only a ROS time makes sense.
func (m *momentValue) in(recording *bag.Recording) time.Time {
	if !m.given {
		return time.Time{}
	}
	fromStart, absolute := recording.Start.Add(m.span), time.Unix(0, 0).Add(m.span)
	if fromStart.After(recording.End) && !absolute.Before(recording.Start) {
		return absolute
	}
	return fromStart
}
