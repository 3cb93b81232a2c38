package sim

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// Failure is a robot breaking down.
type Failure struct {
	Robot string
	// At is the share of its first path that the robot drives before then.
	At float64
	// KeepsTalking makes it go on reporting its pose.
	KeepsTalking bool
}

// Obstacle is a box that appears on the floor.
type Obstacle struct {
	Box orb.Bound
	// At is the share of the first plan's total length that the fleet drives before then.
	At float64
	// Unmapped keeps the box off the map, so that only a robot that meets it finds out.
	Unmapped bool
}

// ParseFailure reads NAME@FRACTION.
func ParseFailure(text string) (Failure, error) {
	name, at, ok := cutFraction(text)
	if !ok || name == "" {
		return Failure{}, fmt.Errorf("%.60q must be NAME@FRACTION with a fraction from 0 to 1, as in r2@0.3", text)
	}
	return Failure{Robot: name, At: at}, nil
}

// ParseObstacle reads X0,Y0,X1,Y1@FRACTION, where the points are opposite corners.
func ParseObstacle(text string) (Obstacle, error) {
	corners, at, ok := cutFraction(text)
	var numbers []float64
	for word := range strings.SplitSeq(corners, ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		numbers, ok = append(numbers, number), ok && err == nil && math.Abs(number) < 1e9
	}
	if !ok || len(numbers) != 4 || numbers[0] == numbers[2] || numbers[1] == numbers[3] {
		return Obstacle{}, fmt.Errorf("%.60q must be X0,Y0,X1,Y1@FRACTION: opposite corners of a box in metres "+
			"and a fraction from 0 to 1, as in 4,2,5,3@0.4", text)
	}
	return Obstacle{Box: orb.MultiPoint{{numbers[0], numbers[1]}, {numbers[2], numbers[3]}}.Bound(), At: at}, nil
}

func cutFraction(text string) (before string, fraction float64, ok bool) {
	before, after, found := strings.Cut(text, "@")
	fraction, err := strconv.ParseFloat(strings.TrimSpace(after), 64)
	return strings.TrimSpace(before), fraction, found && err == nil && fraction >= 0 && fraction <= 1
}

// Script makes failures and obstacles happen as a fleet gets on with its job.
type Script struct {
	Failures  []Failure
	Obstacles []Obstacle
}

// Play applies the events that have come due, removes them from the script and returns them.
// Planned is the length of each robot's first path, by name.
func (s *Script) Play(fleet *Fleet, planned map[string]float64) (happened Script) {
	var waiting Script
	for _, failure := range s.Failures {
		length, known := planned[failure.Robot]
		if r := fleet.Robot(failure.Robot); r != nil && known && r.Driven >= failure.At*length {
			r.Fail(failure)
			happened.Failures = append(happened.Failures, failure)
		} else {
			waiting.Failures = append(waiting.Failures, failure)
		}
	}
	driven, total := 0.0, 0.0
	for _, r := range fleet.Robots {
		driven, total = driven+r.Driven, total+planned[r.Name]
	}
	for _, obstacle := range s.Obstacles {
		if len(planned) > 0 && driven >= obstacle.At*total && fleet.AddObstacle(obstacle) {
			happened.Obstacles = append(happened.Obstacles, obstacle)
		} else {
			waiting.Obstacles = append(waiting.Obstacles, obstacle)
		}
	}
	*s = waiting
	return happened
}
