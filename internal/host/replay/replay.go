// Package replay feeds a recorded bag to the coverage mission, on the bag's clock.
//
// Prepare works out which topics hold the map and the robots. The Script that it returns plays them.
package replay

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// Choices override what Prepare would find by itself. The zero value overrides nothing.
type Choices struct {
	// Map and Keepout take the place of the bag's.
	Map, Keepout *planner.Grid
	MapTopic     string
	// MapFrame is the frame that the map lies in, whatever its messages say.
	MapFrame string

	// Starts take the place of the bag's poses.
	Starts []planner.Robot
	// PoseTopics and BaseFrames each give a robot, as TOPIC or FRAME with an optional NAME= before it.
	PoseTopics, BaseFrames []string
	// PoseSource limits the search to one of the node's pose sources.
	PoseSource string
	// Names name the poses of a PoseArray, or else pick among the robots found.
	Names []string

	// Until, unless zero, is the last moment to play.
	Until time.Time
}

// Wants says whether a replay may need a topic's messages.
func (c Choices) Wants(topic bag.Topic) bool {
	name := fullName(topic.Name)
	isNamed := c.MapTopic != "" && name == fullName(c.MapTopic) || slices.ContainsFunc(c.PoseTopics, func(choice string) bool {
		_, chosen := splitChoice(choice)
		return name == fullName(chosen)
	})
	switch emptyMessage(topic).(type) {
	case *msgs.OccupancyGrid, *costmap:
		return isNamed || !ownOutput.MatchString(name)
	case *msgs.PoseArray, *msgs.PoseStamped, *msgs.PoseWithCovarianceStamped, *msgs.Odometry:
		return isNamed || len(c.Starts) == 0 && !notARobot.MatchString(path.Base(name))
	case *msgs.OccupancyGridUpdate, *costmapUpdate, *msgs.TFMessage, *msgs.Clock, *msgs.Plan:
		return true
	case *msgs.Bool:
		return path.Base(name) == "tool_state"
	case *msgs.BatteryState:
		return path.Base(name) == "battery_state"
	case *msgs.PolygonStamped:
		return strings.HasSuffix(name, nodeName+"/zone")
	case *msgs.String:
		return strings.HasSuffix(name, nodeName+"/command")
	}
	return false
}

// emptyMessage is what a topic's payloads decode into, or nil.
func emptyMessage(topic bag.Topic) msgs.Message {
	if !topic.Decodable() {
		return nil
	}
	for _, message := range []msgs.Message{new(costmap), new(costmapUpdate)} {
		if message.TypeName() == topic.CanonicalType() {
			return message
		}
	}
	return msgs.New(topic.CanonicalType())
}

// fullName gives a topic the leading slash that some recorders leave out.
func fullName(topic string) string { return path.Join("/", topic) }

func splitChoice(choice string) (name, value string) {
	if name, value, ok := strings.Cut(choice, "="); ok {
		return name, value
	}
	return "", choice
}

// ChoiceError says that the bag has no map or robots, or several to choose from. Its topics will help the user.
type ChoiceError struct{ error }

func choiceErrorf(format string, args ...any) error {
	return ChoiceError{fmt.Errorf(format, args...)}
}

// Script is a recording ready to play: it says which recorded topics feed which of the node's inputs.
type Script struct {
	// Notes say what was chosen, and Warnings what is doubtful.
	Notes, Warnings []string
	// Recorded is the first plan that the bag itself holds, or nil.
	Recorded *msgs.Plan
	// Inflated says that the map is a Nav2 costmap, and HasClock that /clock was recorded.
	Inflated, HasClock bool

	recording  *bag.Recording
	prototypes map[*bag.Topic]msgs.Message
	end        time.Time
	mapFrame   string
	// robots are the fleet's names. The node names the arraySize poses of a PoseArray itself, as their number may change.
	robots    []string
	arraySize int
	// fixedStarts says that the robots are not the bag's.
	fixedStarts bool
	// poseSource is the node's, and opening holds the messages that it gets before the first recorded message.
	poseSource string
	opening    []input
	// broughtForward is the topic whose first message is part of the opening.
	broughtForward *bag.Topic
	routes         map[*bag.Topic][]route
}

// input is a message on a topic as the node names it.
type input struct {
	topic   string
	message msgs.Message
}

// route turns a recorded message, which it must not change, into what the node is told.
type route func(message msgs.Message, send func(topic string, message msgs.Message))

// Prepare chooses the map and the robots. The recording must have kept what choices.Wants.
// It returns the Script so far even with an error, for the sake of its Warnings.
func Prepare(recording *bag.Recording, choices Choices) (*Script, error) {
	s := &Script{recording: recording, end: recording.End, prototypes: map[*bag.Topic]msgs.Message{}, routes: map[*bag.Topic][]route{}}
	s.fixedStarts = len(choices.Starts) > 0
	for _, t := range recording.Topics {
		s.prototypes[t] = emptyMessage(*t)
	}
	if !choices.Until.IsZero() && choices.Until.Before(s.end) {
		s.end = choices.Until
	}
	found, err := s.scan()
	if err != nil {
		return s, err
	}
	if err = s.selectMap(found, choices); err == nil {
		err = s.selectRobots(found, choices)
	}
	if _, isChoice := errors.AsType[ChoiceError](err); isChoice && s.end.Before(recording.End) {
		err = fmt.Errorf("up to --at, %w", err)
	}
	s.routeOthers(found)
	return s, err
}

// routeOthers passes on the clock, the tools and batteries, and what an operator told the node, and notes what the node had planned.
func (s *Script) routeOthers(found *contents) {
	for _, t := range found.topics {
		switch first := t.first.(type) {
		case *msgs.Clock:
			if t.name == "/clock" {
				s.HasClock = true
				s.forward(t, "/clock")
			}
		case *msgs.PolygonStamped, *msgs.String:
			s.notef("%s: %s", path.Base(t.name), t)
			s.forward(t, "~/"+path.Base(t.name))
		case *msgs.Bool, *msgs.BatteryState:
			if robot := t.namespace(); slices.Contains(s.robots, robot) {
				s.forward(t, robot+"/"+path.Base(t.name))
			}
		case *msgs.Plan:
			if s.Recorded == nil {
				s.Recorded = first
				if !s.fixedStarts {
					s.forward(t, "~/plan")
				}
			}
		}
	}
}

func (s *Script) forward(from *topic, to string) {
	s.addRoute(from, func(message msgs.Message, send func(string, msgs.Message)) { send(to, message) })
}

func (s *Script) addRoute(from *topic, r route) {
	s.routes[from.source] = append(s.routes[from.source], r)
}

func (s *Script) openWithGrid(topic string, grid *planner.Grid) {
	s.opening = append(s.opening, input{topic, gridmsg.FromGrid(s.header(), grid)})
}

func (s *Script) header() msgs.Header {
	return msgs.Header{Stamp: msgs.NewTime(s.recording.Start), FrameID: s.mapFrame}
}

// Length is the time that the script plays.
func (s *Script) Length() time.Duration { return s.end.Sub(s.recording.Start) }

// Fleet lists the robots, with the speeds that they have in the bag's own plan.
func (s *Script) Fleet() []planner.Robot {
	fleet := make([]planner.Robot, max(len(s.robots), s.arraySize))
	for i := range fleet {
		if fleet[i].Name = fmt.Sprintf("robot%d", i+1); i < len(s.robots) {
			fleet[i].Name = s.robots[i]
		}
		if s.Recorded == nil {
			continue
		}
		for _, a := range s.Recorded.Assignments {
			if a.Name == fleet[i].Name {
				fleet[i].Speed = a.Speed
			}
		}
	}
	return fleet
}

// configure fills in the settings that follow from the chosen robots.
func (s *Script) configure(settings node.Settings) node.Settings {
	settings.Robots, settings.PoseSource, settings.BaseFrames = s.robots, s.poseSource, nil
	settings.FollowPath, settings.StateFile = false, ""
	if s.fixedStarts {
		// Nothing can mend a bad start that was given, so it stays an error.
		settings.SilenceTimeout = 0
	}
	return settings
}

func (s *Script) notef(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

func (s *Script) warnf(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
