package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/format/fleetfile"
	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

// robotFlags are the flags that say who sweeps.
type robotFlags struct {
	poses, speeds []string
	fleet, starts string
}

func (r *robotFlags) register(command *cobra.Command, options *planner.Options) {
	flags := command.Flags()
	flags.StringArrayVar(&r.poses, "robot", nil, "a robot and its start, `NAME=X,Y[,YAW]` in metres and radians or, with a field in degrees or a datum, LON,LAT; repeat for each")
	addFileFlag(command, &r.fleet, "fleet", "", "read the robots' names, starts and limits from `FILE.yaml`", "yaml", "yml")
	addFileFlag(command, &r.starts, "starts", "", "read starts on a MovingAI grid from `FILE`, one \"col row\" a line")
	flags.Var(speedValue{r, options}, "speed", "top speed of the fleet or of one robot, `[NAME=]M_PER_S`; repeat for each (default 1)")
	completeWords(command, "robot")
	completeWords(command, "speed")
}

// given says whether any flag names a robot.
func (r *robotFlags) given() bool {
	return len(r.poses) > 0 || r.fleet != "" || r.starts != ""
}

// files are the paths that load reads.
func (r *robotFlags) files() []string {
	return []string{r.fleet, r.starts}
}

// load returns the robots of --fleet, then --starts, then --robot or, with none of those, the marked ones. Only --starts needs the grid.
func (r *robotFlags) load(grid *planner.Grid, marked ...planner.Robot) (robots []planner.Robot, err error) {
	robots = marked
	if r.fleet != "" {
		if robots, err = fleetfile.Load(r.fleet); err != nil {
			return nil, err
		}
	}
	if r.starts != "" {
		if grid == nil {
			return nil, usageErrorf("--starts counts the cells of a map file; name one, or use --robot")
		}
		onCells, err := mapfile.LoadStarts(r.starts, grid)
		if err != nil {
			return nil, err
		}
		robots = append(robots, onCells...)
	}
	for _, text := range r.poses {
		robot, err := parseRobot(text, fmt.Sprintf("r%d", len(robots)+1))
		if err != nil {
			return nil, err
		}
		robots = append(robots, robot)
	}
	for _, text := range r.speeds {
		if err := applySpeed(text, robots); err != nil {
			return nil, err
		}
	}
	return robots, settings.CheckSpeeds(robots)
}

// speedValue sets the fleet's speed, and keeps a robot's until the robots are known.
type speedValue struct {
	robots  *robotFlags
	options *planner.Options
}

func (v speedValue) Type() string   { return "stringArray" }
func (v speedValue) String() string { return "" }

func (v speedValue) Set(text string) error {
	speed, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	switch {
	case err != nil:
		v.robots.speeds = append(v.robots.speeds, text)
		return nil
	case speed == 0:
		return errors.New("a speed must be above 0 m/s")
	}
	v.options.Speed = speed
	return settings.CheckSpeed(speed)
}

// parseRobot reads NAME=X,Y[,YAW], or a pose alone. It leaves NaN and its like for the planner to refuse.
func parseRobot(text, fallbackName string) (planner.Robot, error) {
	name, pose := fallbackName, text
	if at := strings.LastIndexByte(text, '='); at >= 0 {
		name, pose = text[:at], text[at+1:]
	}
	name, err := fleetfile.CleanName(name)
	if err != nil {
		return planner.Robot{}, fmt.Errorf("--robot %.80q: the name %w", text, err)
	}
	var numbers [3]float64
	words := strings.Split(strings.Trim(pose, "()[] "), ",")
	isPose := len(words) == 2 || len(words) == 3
	for i := 0; isPose && i < len(words); i++ {
		numbers[i], err = strconv.ParseFloat(strings.TrimSpace(words[i]), 64)
		isPose = err == nil
	}
	if !isPose {
		return planner.Robot{}, usageErrorf("--robot %.80q is not NAME=X,Y or NAME=X,Y,YAW; write it as in a=1.5,-2", text)
	}
	return planner.Robot{Name: name, Start: planner.Pose{X: numbers[0], Y: numbers[1], Yaw: numbers[2]}}, nil
}

func applySpeed(text string, robots []planner.Robot) error {
	at := strings.LastIndexByte(text, '=')
	speed, err := strconv.ParseFloat(strings.TrimSpace(text[at+1:]), 64)
	if at < 0 || err != nil {
		return usageErrorf("--speed %.80q is not M_PER_S or NAME=M_PER_S; write it as in 0.5 or a=0.5", text)
	}
	index, err := findRobot(text[:at], robots)
	if err != nil {
		return fmt.Errorf("--speed: %w", err)
	}
	if !(speed > 0) {
		return fmt.Errorf("--speed %s: a speed must be above 0 m/s", text)
	}
	robots[index].Speed = speed
	return nil
}

// findRobot returns the index of the robot that a flag names. Its error offers the nearest name.
func findRobot(name string, robots []planner.Robot) (int, error) {
	names := make([]string, len(robots))
	for i, robot := range robots {
		names[i] = robot.Name
	}
	clean, _ := fleetfile.CleanName(name) // a name that it refuses matches no robot
	if index := slices.Index(names, clean); index >= 0 {
		return index, nil
	}
	if len(names) == 0 {
		return 0, fmt.Errorf("there is no robot %q; give its start with --robot or --fleet", name)
	}
	return 0, fmt.Errorf("there is no robot %q; %s", name, spelling.Hint(name, names))
}
