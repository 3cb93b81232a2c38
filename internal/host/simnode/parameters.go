package simnode

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/format/nav2file"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/planner"
)

type parameters struct {
	mapPath, fleetPath, nav2Path string
	// bodyGiven keeps Nav2's footprint from replacing the model's radius.
	bodyGiven bool
	model     sim.Model
	timeScale float64
	// These are texts and not lists because a ROS launch file cannot pass an empty list.
	failures, obstacles, unmapped string

	wallStamps               bool
	exitWhenDone             bool
	output, planImage, image string
}

func defaultParameters() *parameters {
	return &parameters{model: sim.Model{Radius: planner.DefaultOptions().RobotRadius}, timeScale: 1}
}

// Parameters are the node's, at their defaults.
func Parameters() settings.Table { return defaultParameters().table() }

func (p *parameters) table() settings.Table {
	table := settings.Table{
		settings.String("map", &p.mapPath, "map file to publish"),
		settings.String("fleet", &p.fleetPath, "fleet file with the robots' names, starts and speeds"),
		settings.String("nav2_params", &p.nav2Path, "Nav2 parameter file whose controller the robots are to behave like; without it they follow paths exactly"),
		settings.Float("robot_radius", &p.model.Radius, "m", 0, 1000, "radius of a robot's body"),
		settings.Footprint("footprint", &p.model.Footprint, "outline of the body as Nav2 writes it, in place of robot_radius"),
		settings.Float("turning_radius", &p.model.TurningRadius, "m", 0, 1000, "radius of the robots' tightest turn; 0 if they turn on the spot"),
		settings.Bool("reverse", &p.model.Reverse, "let robots with a footprint or a turning radius follow paths backwards"),
		settings.Float("acceleration", &p.model.Acceleration, "m/s²", 0, 1000, "of robots that follow paths exactly and have none in the fleet file; 0 for no limit"),
		settings.Float("turn_rate", &p.model.TurnRate, "rad/s", 0, 1000, "of robots that have none in the fleet file; 0 for their speed over their radius, or 1.8 with nav2_params"),
		settings.Bool("wall_stamps", &p.wallStamps, "stamp poses by the wall clock, as real robots do, for a planner without use_sim_time"),
		settings.Float("pose_noise", &p.model.PoseNoise, "m", 0, 10, "standard deviation of the error in each pose"),
		settings.Float("runtime", &p.model.Runtime, "s", 0, 1e7, "driving time on one charge, for robots that have none in the fleet file; 0 for no battery"),
		settings.Float("charge_time", &p.model.ChargeTime, "s", 0, 1e7, "time to charge from empty, for robots that have none in the fleet file"),
		settings.Float("extra_drain", &p.model.ExtraDrain, "", 0, 10, "share by which the batteries drain faster than stated"),
		settings.Int("seed", &p.model.Seed, "", 0, settings.MaxSeed, "seed of the noise"),
		settings.String("fail", &p.failures, "robots that break down, as NAME@FRACTION of the first path, with spaces between"),
		settings.String("obstacle", &p.obstacles, "boxes that appear on the map, as X0,Y0,X1,Y1@FRACTION[-FRACTION] of the first plan, with spaces between"),
		settings.String("unmapped_obstacle", &p.unmapped, "boxes like those of obstacle that only the local costmaps show"),
		settings.Bool("exit_when_done", &p.exitWhenDone, "stop when the planner reports the job done"),
		settings.String("plan_image", &p.planImage, "PNG or SVG file for the first plan heard, written on exit"),
		settings.String("image", &p.image, "PNG or SVG file for the tracks driven, written on exit"),
		settings.String("output", &p.output, "plan file for the tracks driven, written on exit"),
	}
	for i := range table {
		table[i] = table[i].AtStartOnly()
	}
	return append(table, settings.Float("time_scale", &p.timeScale, "", 0, 100, "simulated seconds a real second; 0 pauses"))
}

// load reads the inputs, and checks the outputs now so that a long run does not end in an error.
func (p *parameters) load(warn func(string)) (*sim.Fleet, sim.Script, error) {
	if p.mapPath == "" || p.fleetPath == "" {
		return nil, sim.Script{}, errors.New("there is nothing to simulate; add --ros-args -p map:=MAP.yaml -p fleet:=FLEET.yaml")
	}
	floor, err := mapfile.Load(p.mapPath, mapfile.Options{})
	if err != nil {
		return nil, sim.Script{}, err
	}
	if err := p.checkOutputs(p.mapPath, floor.Image, p.fleetPath, p.nav2Path); err != nil {
		return nil, sim.Script{}, err
	}
	for _, warning := range floor.Warnings {
		warn(warning)
	}
	robots, err := fleetfile.Load(p.fleetPath)
	if err == nil {
		err = cmp.Or(settings.CheckSpeeds(robots), p.loadController(warn))
	}
	if err != nil {
		return nil, sim.Script{}, err
	}
	script, err := p.script(robots)
	return sim.NewFleet(floor.Grid, robots, p.model), script, err
}

func (p *parameters) loadController(warn func(string)) (err error) {
	if p.nav2Path == "" {
		return nil
	}
	if p.model.Controller, err = nav2file.Load(p.nav2Path); err != nil {
		return fmt.Errorf("nav2_params: %w", err)
	}
	if profile := nav2.Read(p.model.Controller, "", ""); !p.bodyGiven {
		p.model.Radius, p.model.Footprint = cmp.Or(profile.Radius, p.model.Radius), cmp.Or(p.model.Footprint, profile.Footprint)
	}
	if caveat := p.model.Caveat(); caveat != "" {
		warn(caveat)
	}
	return nil
}

func (p *parameters) checkOutputs(inputs ...string) (err error) {
	for _, path := range []string{p.planImage, p.image} {
		if path != "" {
			err = cmp.Or(err, render.CheckName(path), atomicfile.Check(path, inputs...))
		}
	}
	if p.output != "" {
		err = cmp.Or(err, atomicfile.Check(p.output, inputs...))
	}
	return err
}

func (p *parameters) script(robots []planner.Robot) (script sim.Script, err error) {
	var names []string
	for _, robot := range robots {
		names = append(names, robot.Name)
	}
	for text := range strings.FieldsSeq(p.failures) {
		failure, err := sim.ParseFailure(text)
		if err != nil {
			return script, fmt.Errorf("fail: %w", err)
		}
		if !slices.Contains(names, failure.Robot) {
			return script, fmt.Errorf("fail: there is no robot %.60q; %s", failure.Robot, spelling.Hint(failure.Robot, names))
		}
		script.Failures = append(script.Failures, failure)
	}
	for _, kind := range []struct {
		name, boxes string
		unmapped    bool
	}{{"obstacle", p.obstacles, false}, {"unmapped_obstacle", p.unmapped, true}} {
		for text := range strings.FieldsSeq(kind.boxes) {
			obstacle, err := sim.ParseObstacle(text)
			if err != nil {
				return script, fmt.Errorf("%s: %w", kind.name, err)
			}
			obstacle.Unmapped = kind.unmapped
			script.Obstacles = append(script.Obstacles, obstacle)
		}
	}
	return script, nil
}
