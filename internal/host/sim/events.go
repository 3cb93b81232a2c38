package sim

import (
	"fmt"
	"math"
	"slices"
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
	// The box goes away at the share Until, unless that is zero.
	At, Until float64
	// Unmapped keeps the box off the map, so that only the robots' local costmaps show it.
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

// ParseObstacle reads X0,Y0,X1,Y1@FRACTION, where the points are opposite corners, or the same with -FRACTION after it.
func ParseObstacle(text string) (Obstacle, error) {
	corners, at, ok := cutFraction(text)
	until := 0.0
	// A fraction may have a minus of its own, as in 1e-3.
	for i := 0; i < len(text) && !ok; i++ {
		if text[i] == '-' {
			var ends bool
			corners, at, ok = cutFraction(text[:i])
			until, ends = parseFraction(text[i+1:])
			ok = ok && ends && until > at
		}
	}
	var numbers []float64
	for word := range strings.SplitSeq(corners, ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		numbers, ok = append(numbers, number), ok && err == nil && math.Abs(number) < 1e9
	}
	if !ok || len(numbers) != 4 || numbers[0] == numbers[2] || numbers[1] == numbers[3] {
		return Obstacle{}, fmt.Errorf("%.60q must be X0,Y0,X1,Y1@FRACTION: opposite corners of a box in metres "+
			"and a fraction from 0 to 1, as in 4,2,5,3@0.4, or two rising ones for a box that goes again, as in 4,2,5,3@0.4-0.7", text)
	}
	return Obstacle{Box: orb.MultiPoint{{numbers[0], numbers[1]}, {numbers[2], numbers[3]}}.Bound(), At: at, Until: until}, nil
}

func cutFraction(text string) (before string, fraction float64, ok bool) {
	before, after, found := strings.Cut(text, "@")
	fraction, ok = parseFraction(after)
	return strings.TrimSpace(before), fraction, found && ok
}

func parseFraction(text string) (fraction float64, ok bool) {
	fraction, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return fraction, err == nil && fraction >= 0 && fraction <= 1
}

// Script makes failures and obstacles happen as a fleet gets on with its job.
type Script struct {
	Failures  []Failure
	Obstacles []Obstacle
}

// Play applies the events that have come due, removes them from the script and describes them.
// Planned is the length of each robot's first path, by name.
func (s *Script) Play(fleet *Fleet, planned map[string]float64) (news []string, mapChanged bool) {
	var waiting Script
	for _, failure := range s.Failures {
		length, known := planned[failure.Robot]
		if r := fleet.Robot(failure.Robot); r != nil && known && r.Driven >= failure.At*length {
			r.Fail(failure)
			news = append(news, failure.Robot+" breaks down")
		} else {
			waiting.Failures = append(waiting.Failures, failure)
		}
	}
	driven, total := 0.0, 0.0
	for _, r := range fleet.Robots {
		driven, total = driven+r.Driven, total+planned[r.Name]
	}
	tell := func(o Obstacle, what string) {
		news = append(news, fmt.Sprintf("%s (%.2f, %.2f)", what, o.Box.Center()[0], o.Box.Center()[1]))
		mapChanged = mapChanged || !o.Unmapped
	}
	for _, obstacle := range fleet.world.boxes {
		if obstacle.Until > 0 && driven >= obstacle.Until*total {
			fleet.RemoveObstacle(obstacle)
			tell(obstacle, "a box goes from")
		}
	}
	for _, obstacle := range s.Obstacles {
		if len(planned) > 0 && driven >= obstacle.At*total && fleet.AddObstacle(obstacle) {
			tell(obstacle, "a box appears at")
		} else {
			waiting.Obstacles = append(waiting.Obstacles, obstacle)
		}
	}
	*s = waiting
	return news, mapChanged
}

// NeedsCostmaps is false if the robots' costmaps would only ever repeat the map, pixel for pixel, and so can be saved.
func (f *Fleet) NeedsCostmaps(script Script) bool {
	return f.model.Controller != nil || slices.ContainsFunc(script.Obstacles, func(o Obstacle) bool { return o.Unmapped })
}
