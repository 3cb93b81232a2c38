package replay

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// sameSpot is how near, in metres, two streams under different names must end to be of one robot.
const sameSpot = 0.3

// robot holds the pose streams of one robot. The first is the one in use.
type robot struct {
	name    string
	place   orb.Point
	streams []poseStream
}

// selectRobots chooses the fleet and routes its poses.
func (s *Script) selectRobots(found *contents, choices Choices) error {
	shared := found.frames.trees[""]
	s.routeTree(shared, "/")
	if len(choices.Starts) > 0 {
		s.useStarts(choices.Starts)
		return nil
	}
	streams, err := found.poseStreams(choices)
	if err != nil {
		return err
	}
	isNamed := len(choices.PoseTopics)+len(choices.BaseFrames) > 0
	arrays := filter(streams, func(one poseStream) bool { return one.source == sourceArray })
	if isNamed && len(arrays) > 0 && len(streams) > 1 {
		return fmt.Errorf("--pose-topic %s is a PoseArray, which holds a whole fleet; give it alone", arrays[0].topic.name)
	}
	robots, unplaced := s.groupByRobot(filter(streams, func(one poseStream) bool { return one.source != sourceArray }), isNamed)

	switch {
	case len(arrays) > 0 && prefers(arrays[0], robots):
		return s.useArray(arrays, choices.Names, shared)
	case len(unplaced) > 0 && (len(robots) == 0 || isNamed):
		return unplacedError(unplaced[0])
	case len(robots) == 0 && choices.PoseSource != "":
		return choiceErrorf("the bag has no robot poses for --pose-source %s; leave that out, or give the starts with --robot", choices.PoseSource)
	case len(robots) == 0:
		return choiceErrorf("the bag has no robot poses; give the starts with --robot NAME=X,Y, or name a --pose-topic or --base-frame")
	}
	if robots, err = pick(robots, choices.Names); err != nil {
		return err
	}
	for _, err := range unplaced {
		s.warnf("leaving out a robot: %v", err)
	}
	s.useRobots(robots, shared)
	return nil
}

func unplacedError(cause error) error {
	return choiceErrorf("%w, which the bag lacks; if the map lies in the poses' frame, name it with --map-frame, "+
		"or else give the starts with --robot", cause)
}

// prefers says whether a PoseArray is a better account of the fleet than the robots' own topics.
// One that was sent only once holds just the starts.
func prefers(array poseStream, robots []*robot) bool {
	if len(robots) == 0 {
		return true
	}
	return path.Base(array.topic.name) == "robot_poses" && (array.topic.count > 1 || len(posesIn(array)) > len(robots))
}

func posesIn(array poseStream) []msgs.Pose { return array.topic.last.(*msgs.PoseArray).Poses }

// groupByRobot sorts streams into robots, and says why any others cannot be placed on the map.
func (s *Script) groupByRobot(streams []poseStream, keepApart bool) (robots []*robot, unplaced []error) {
	var lost []poseStream
	for _, one := range streams {
		place, err := one.place(s.mapFrame)
		if err != nil {
			lost = append(lost, one)
			continue
		}
		index := slices.IndexFunc(robots, func(r *robot) bool { return r.hasOwner(one.owner) })
		if index < 0 {
			index = slices.IndexFunc(robots, func(r *robot) bool { return r.isAlso(one, place) })
		}
		if index < 0 || keepApart {
			index, robots = len(robots), append(robots, &robot{place: place})
		}
		robots[index].streams = append(robots[index].streams, one)
	}
	for i, one := range lost {
		isKnown := slices.ContainsFunc(robots, func(r *robot) bool { return r.hasOwner(one.owner) }) ||
			slices.ContainsFunc(lost[:i], func(earlier poseStream) bool { return earlier.owner == one.owner })
		if _, err := one.place(s.mapFrame); keepApart || !isKnown {
			unplaced = append(unplaced, err)
		}
	}
	nameRobots(robots)
	if !keepApart {
		slices.SortStableFunc(robots, func(a, b *robot) int { return compareNames(a.name, b.name) })
	}
	return robots, unplaced
}

func (r *robot) hasOwner(owner string) bool {
	return slices.ContainsFunc(r.streams, func(one poseStream) bool { return one.owner == owner })
}

// isAlso says whether a stream under another name is of this robot. Frame prefixes and namespaces need not
// agree, but two topics in different namespaces, or two frames, are two robots.
func (r *robot) isAlso(other poseStream, place orb.Point) bool {
	return planar.Distance(r.place, place) < sameSpot && !slices.ContainsFunc(r.streams, func(one poseStream) bool {
		return one.source == other.source || one.topic != nil && one.owner != "" && other.owner != ""
	})
}

// unusedTopics names the robot's other topics, so that the user can tell if one is another robot's.
func (r *robot) unusedTopics() string {
	var others []*topic
	for _, one := range r.streams[1:] {
		if one.topic != nil {
			others = append(others, one.topic)
		}
	}
	if len(others) == 0 {
		return ""
	}
	return ", in preference to " + names(others)
}

var notInAName = regexp.MustCompile(`[^A-Za-z0-9_/]+`)

// nameRobots gives each robot a name of its own that can be part of a topic.
func nameRobots(robots []*robot) {
	const longest = 90
	taken := map[string]bool{}
	for _, r := range robots {
		owner := ""
		for _, one := range r.streams {
			owner = cmp.Or(one.owner, owner)
		}
		owner = notInAName.ReplaceAllString(owner, "_")
		words := strings.Split(strings.Trim(owner[:min(len(owner), longest)], "/"), "/")
		for i, word := range words {
			if word == "" || word[0] >= '0' && word[0] <= '9' {
				words[i] = "robot" + word
			}
		}
		stem := strings.Join(words, "/")
		r.name = stem
		for n := 2; taken[r.name]; n++ {
			r.name = fmt.Sprintf("%s_%d", stem, n)
		}
		r.name = cmp.Or(r.streams[0].name, r.name)
		taken[r.name] = true
	}
}

// compareNames puts r2 before r10.
func compareNames(a, b string) int {
	const digits = "0123456789"
	return cmp.Or(cmp.Compare(strings.TrimRight(a, digits), strings.TrimRight(b, digits)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func pick(robots []*robot, wanted []string) (picked []*robot, err error) {
	if len(wanted) == 0 {
		return robots, nil
	}
	known := make([]string, len(robots))
	for i, r := range robots {
		known[i] = r.name
	}
	for _, name := range wanted {
		index := slices.Index(known, name)
		if index < 0 {
			return nil, choiceErrorf("--robots: the bag has no robot %q; %s", name, spelling.Hint(name, known))
		}
		picked = append(picked, robots[index])
	}
	return picked, nil
}

func (s *Script) useStarts(starts []planner.Robot) {
	array := &msgs.PoseArray{Header: s.header()}
	for _, r := range starts {
		s.robots, array.Poses = append(s.robots, r.Name), append(array.Poses, msgs.NewPose(r.Start.X, r.Start.Y, r.Start.Yaw))
	}
	s.poseSource, s.opening = sourceArray, append(s.opening, input{"robot_poses", array})
	s.notef("robots: %s, at the starts given", strings.Join(s.robots, ", "))
}

func (s *Script) useArray(arrays []poseStream, robotNames []string, shared *tree) error {
	array := arrays[0]
	if len(arrays) > 1 && (path.Base(array.topic.name) != "robot_poses" || path.Base(arrays[1].topic.name) == "robot_poses") {
		return choiceErrorf("both %s and %s may hold the robots; choose one with --pose-topic", array.topic.name, arrays[1].topic.name)
	}
	if _, err := array.place(s.mapFrame); err != nil {
		return unplacedError(err)
	}
	if count := len(posesIn(array)); len(robotNames) > 0 && len(robotNames) != count {
		return fmt.Errorf("--robots has %d names and %s holds %d poses; give one name for each", len(robotNames), array.topic.name, count)
	}
	s.poseSource, s.robots, s.arraySize = sourceArray, robotNames, len(posesIn(array))
	s.notef("robots: %d on %s", len(posesIn(array)), array)
	s.forward(array.topic, "robot_poses")
	if array.tree != shared {
		s.routeTree(array.tree, "/")
	}
	return nil
}

// useRobots tells the node every pose in one form, since it has one pose source and a recorded fleet may have several.
func (s *Script) useRobots(robots []*robot, shared *tree) {
	s.poseSource = sourcePose
	if slices.ContainsFunc(robots, func(r *robot) bool { return r.streams[0].source == sourceAMCL }) {
		s.poseSource = sourceAMCL
	}
	for _, r := range robots {
		one, topic := r.streams[0], r.name+"/"+s.poseSource
		s.robots = append(s.robots, r.name)
		s.notef("poses of %s: %s%s", r.name, one, r.unusedTopics())
		if one.tree != shared {
			s.routeTree(one.tree, r.name+"/")
		}
		if one.topic == nil {
			s.routeBaseFrame(one, topic)
			continue
		}
		s.addRoute(one.topic, func(message msgs.Message, send func(string, msgs.Message)) {
			pose, _ := poseOf(message)
			send(topic, s.asSource(pose))
		})
	}
}

func (s *Script) asSource(pose msgs.PoseStamped) msgs.Message {
	if s.poseSource == sourceAMCL {
		return &msgs.PoseWithCovarianceStamped{Header: pose.Header, Pose: msgs.PoseWithCovariance{Pose: pose.Pose}}
	}
	return &pose
}

func (s *Script) routeTree(t *tree, prefix string) {
	for _, transforms := range t.topics {
		if isStatic(transforms) {
			s.forward(transforms, prefix+"tf_static")
		} else {
			s.forward(transforms, prefix+"tf")
		}
	}
}

// routeBaseFrame reports a robot at the origin of its frame whenever TF moves that frame.
func (s *Script) routeBaseFrame(one poseStream, topic string) {
	moving, holder := cmp.Or(one.tree.Pulse(one.body), one.body), one.tree
	if !holder.Has(moving) {
		holder = holder.shared
	}
	for _, transforms := range holder.topics {
		s.addRoute(transforms, func(message msgs.Message, send func(string, msgs.Message)) {
			for _, transform := range message.(*msgs.TFMessage).Transforms {
				if tf.Frame(transform.ChildFrameID) == moving {
					header := msgs.Header{Stamp: transform.Header.Stamp, FrameID: one.body}
					send(topic, s.asSource(msgs.PoseStamped{Header: header, Pose: msgs.NewPose(0, 0, 0)}))
				}
			}
		})
	}
}
