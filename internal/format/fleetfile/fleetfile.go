// Package fleetfile reads and writes a fleet's names, start poses and limits. docs/files.md describes the format.
package fleetfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/planner"
)

// Format is the version of the files written, and of a file that states none.
const Format = 1

const longestName = 64

// Load reads a fleet file.
func Load(path string) ([]planner.Robot, error) {
	return textfile.Parse(path, textfile.MaxYAML, "list only names, starts and speeds", parse)
}

func parse(text []byte) ([]planner.Robot, error) {
	document, err := textfile.ParseYAML(text)
	if err != nil {
		return nil, err
	}
	fields, err := document.Fields("format", "robots")
	if err != nil {
		return nil, err
	}
	if value, given := fields.Optional("format"); given {
		if format, err := value.Number(); err != nil {
			return nil, err
		} else if format != Format {
			return nil, value.Errorf("is %v and this build reads format %d; correct it, or update fleetcover", format, Format)
		}
	}
	if err := fields.RefuseUnknown(); err != nil {
		return nil, err
	}
	list, err := fields.Required("robots", "[{name: r1, start: [0, 0]}]")
	if err != nil {
		return nil, err
	}
	entries, err := list.List()
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, list.Errorf("is empty; list at least one robot")
	}
	robots, taken := make([]planner.Robot, len(entries)), map[string]bool{}
	for i, entry := range entries {
		if robots[i], err = parseRobot(entry); err != nil {
			return nil, err
		}
		if taken[robots[i].Name] {
			return nil, entry.Errorf("repeats the name %q; give each robot its own", robots[i].Name)
		}
		taken[robots[i].Name] = true
	}
	return robots, nil
}

func parseRobot(entry textfile.Value) (robot planner.Robot, err error) {
	fields, err := entry.Fields("name", "start", "speed", "acceleration", "turn_rate", "runtime", "charge_time")
	if err != nil {
		return robot, err
	}
	if err := fields.RefuseUnknown(); err != nil {
		return robot, err
	}
	name, err := fields.Required("name", "r1")
	if err != nil {
		return robot, err
	}
	if robot.Name, err = name.Text(); err != nil {
		return robot, err
	}
	if robot.Name, err = CleanName(robot.Name); err != nil {
		return robot, name.Errorf("%w", err)
	}
	start, err := fields.Required("start", "[0, 0]")
	if err != nil {
		return robot, err
	}
	pose, err := start.Numbers(2, 3, "[x, y] or [x, y, yaw]")
	if err != nil {
		return robot, err
	}
	robot.Start = planner.Pose{X: pose[0], Y: pose[1], Yaw: append(pose, 0)[2]}
	for _, limit := range limitsOf(&robot) {
		if value, given := fields.Optional(limit.key); given && err == nil {
			if *limit.value, err = value.Number(); err == nil && *limit.value <= 0 {
				err = value.Errorf("must be above 0 %s, not %v", limit.unit, *limit.value)
			}
		}
	}
	return robot, err
}

type limit struct {
	key, unit string
	value     *float64
}

func limitsOf(r *planner.Robot) []limit {
	return []limit{
		{"speed", "m/s", &r.Speed}, {"acceleration", "m/s²", &r.Acceleration}, {"turn_rate", "rad/s", &r.TurnRate},
		{"runtime", "s", &r.Runtime}, {"charge_time", "s", &r.ChargeTime},
	}
}

// CleanName gives a robot's name one spelling however its accents were typed, and refuses one that would
// garble a terminal or a picture. Its error completes a sentence about the name.
func CleanName(name string) (string, error) {
	const joiner = '\u200d' // part of ordinary words in several scripts
	name = norm.NFC.String(strings.TrimSpace(name))
	switch {
	case name == "":
		return "", errors.New("is empty; call the robot something, such as r1")
	case utf8.RuneCountInString(name) > longestName:
		return "", fmt.Errorf("is longer than %d letters; shorten it", longestName)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) && r != joiner }):
		return "", errors.New("holds a character that cannot be printed; use letters, digits and punctuation")
	}
	return name, nil
}

// Save writes a fleet file.
func Save(path string, robots []planner.Robot) error {
	return atomicfile.WriteBytes(path, Text(robots))
}

// Text is a fleet file's content.
func Text(robots []planner.Robot) []byte {
	number := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	text := fmt.Appendf(nil, "format: %d\nrobots: # start is [x, y, yaw] in the map's frame, in metres and radians\n", Format)
	for _, robot := range robots {
		start := robot.Start
		text = fmt.Appendf(text, "  - name: %q\n    start: [%s, %s, %s]\n", robot.Name, number(start.X), number(start.Y), number(start.Yaw))
		for _, limit := range limitsOf(&robot) {
			if *limit.value != 0 {
				text = fmt.Appendf(text, "    %s: %s\n", limit.key, number(*limit.value))
			}
		}
	}
	return text
}
