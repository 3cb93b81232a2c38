package planner

import (
	"errors"
	"fmt"
)

// The largest requests that Plan takes.
const (
	MaxPixels = 100_000_000
	MaxCells  = 4_000_000
	MaxRobots = 1000
	MaxPasses = 100
)

// The kinds of failure, for errors.Is. Plan adds the cause and the cure to each.
var (
	// ErrInvalidRequest is a value that makes no sense.
	ErrInvalidRequest = errors.New("invalid request")
	// ErrTooLarge is a request past MaxPixels, MaxCells or MaxRobots.
	ErrTooLarge = errors.New("too large to plan")
	// ErrNothingToSweep is a map or zone with no floor that the fleet can sweep.
	ErrNothingToSweep = errors.New("nothing to sweep")
	// ErrOffMap is a start beyond the map's edges. It comes inside a RobotError.
	ErrOffMap = errors.New("start is off the map")
	// ErrBlocked is a start with no room for the body on it or near it. It comes inside a RobotError.
	ErrBlocked = errors.New("start is blocked")
)

// RobotError is a failure that one robot causes. The request may succeed without that robot.
type RobotError struct {
	// Index is the robot's place in Request.Robots.
	Index int
	Name  string
	Err   error
}

func (e *RobotError) Error() string { return fmt.Sprintf("robot %q: %v", e.Name, e.Err) }

// Unwrap gives the cause.
func (e *RobotError) Unwrap() error { return e.Err }

// failure is an error of one of the kinds above, with its cause and cure.
func failure(kind error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", kind, fmt.Sprintf(format, args...))
}
