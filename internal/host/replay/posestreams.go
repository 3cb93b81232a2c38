package replay

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/spelling"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
)

// The node's pose sources.
const (
	sourceArray = "array"
	sourceTF    = "tf"
	sourceAMCL  = "amcl_pose"
	sourcePose  = "pose"
	sourceOdom  = "odom"
)

// PoseSources are the values of Choices.PoseSource, the most trusted first. TF is continuous, where AMCL
// speaks only now and then.
var PoseSources = []string{sourceArray, sourceTF, sourceAMCL, sourcePose, sourceOdom}

var (
	// notARobot matches the last part of topic names that carry poses of something else.
	notARobot = regexp.MustCompile(`(?i)goal|initial|target|waypoint|setpoint|lookahead|carrot|clicked|particle|` +
		`command|cmd|desired|plan|path|traj|object|marker|detect|landmark|grasp|dock|staging|(^|_)tags?(_|$)`)
	// softwareName matches parts of a namespace that name a piece of a robot's software, as in /r1/diff_controller/odom.
	// One with a number in it names a robot.
	softwareName = regexp.MustCompile(`(?i)^(\D*_)?(controller|cont|odom|odometry|ekf|amcl|slam|slam_toolbox|rtabmap|locali[sz]ation|` +
		`ground_truth|gt|wheels?|base|platform|camera|laser|lidar|gps|move_base|sensors|model)$`)
	// estimateName matches topic names that say how a pose was got, and have no number that could tell whose it is.
	estimateName = regexp.MustCompile(`(?i)^(\D|[23]d|rf2o|t265)*$`)
	poseWord     = regexp.MustCompile(`(?i)amcl_pose|odometry|odom|pose`)
)

// poseStream is a topic or TF frame that says where a robot is or, with a PoseArray, a fleet.
type poseStream struct {
	source string
	// owner is the robot's namespace or frame prefix, and name what the user called it.
	owner, name string
	tree        *tree
	// topic is nil for TF, which has the robot's base frame in body instead.
	topic *topic
	body  string
}

func (s poseStream) String() string {
	if s.topic != nil {
		return s.topic.String()
	}
	return fmt.Sprintf("frame %s on %s", s.body, path.Join("/", s.tree.namespace, "tf"))
}

// poseOf gives the one pose of a message that has one.
func poseOf(message msgs.Message) (msgs.PoseStamped, bool) {
	switch m := message.(type) {
	case *msgs.PoseStamped:
		return *m, true
	case *msgs.PoseWithCovarianceStamped:
		return msgs.PoseStamped{Header: m.Header, Pose: m.Pose.Pose}, true
	case *msgs.Odometry:
		return msgs.PoseStamped{Header: m.Header, Pose: m.Pose.Pose}, true
	}
	return msgs.PoseStamped{}, false
}

func (s poseStream) lastPose() msgs.PoseStamped {
	if s.topic == nil {
		return msgs.PoseStamped{Header: msgs.Header{FrameID: s.body}}
	}
	if array, ok := s.topic.last.(*msgs.PoseArray); ok {
		return msgs.PoseStamped{Header: array.Header}
	}
	pose, _ := poseOf(s.topic.last)
	return pose
}

// frame is that of the poses. Empty means the map's.
func (s poseStream) frame() string { return tf.Frame(s.lastPose().Header.FrameID) }

// place is where the robot ends up in the map's frame. Its error names the transform that is missing.
func (s poseStream) place(mapFrame string) (orb.Point, error) {
	frame, err := s.tree.Lookup(mapFrame, cmp.Or(s.frame(), mapFrame))
	if err != nil {
		return orb.Point{}, fmt.Errorf("%s needs %w", s, err)
	}
	// The mission reports a bad pose when it gets there.
	if pose, err := tf.FromPose(s.lastPose().Pose); err == nil {
		frame = frame.Times(pose)
	}
	x, y, _ := frame.OnFloor()
	return orb.Point{x, y}, nil
}

func (c *contents) onTopic(t *topic) (found poseStream, ok bool) {
	found = poseStream{topic: t, tree: c.frames.nearest(t.namespace())}
	found.owner = path.Join(slices.DeleteFunc(strings.Split(t.namespace(), "/"), softwareName.MatchString)...)
	switch t.first.(type) {
	case *msgs.PoseArray:
		found.source = sourceArray
	case *msgs.PoseWithCovarianceStamped:
		found.source = sourceAMCL
	case *msgs.PoseStamped:
		found.source = sourcePose
	case *msgs.Odometry:
		found.source = sourceOdom
	}
	// Some fleets share a namespace: /r1_odom and /r2_odom, or /odom/r1 and /odom/r2.
	if found.owner == "" && !estimateName.MatchString(path.Base(t.name)) {
		found.owner = strings.Trim(poseWord.ReplaceAllString(path.Base(t.name), ""), "_")
	}
	return found, found.source != ""
}

func inTree(t *tree, body string) poseStream {
	prefix := body
	if match := baseFrame.FindStringSubmatch(body); match != nil {
		prefix = strings.TrimSuffix(match[1], "_tf")
	}
	owner := t.namespace
	if !strings.HasSuffix("/"+owner, "/"+prefix) {
		owner = path.Join(owner, prefix)
	}
	return poseStream{source: sourceTF, owner: owner, tree: t, body: body}
}

// poseStreams lists those that the user named, or else all that look like robots, the most trusted first.
func (c *contents) poseStreams(choices Choices) (found []poseStream, err error) {
	if len(choices.Starts) > 0 {
		return nil, nil
	}
	if len(choices.PoseTopics)+len(choices.BaseFrames) > 0 {
		return c.namedStreams(choices)
	}
	for _, t := range c.topics {
		// A pose in a frame on a robot is of something that it sees.
		if s, ok := c.onTopic(t); ok && !s.tree.isOnARobot(s.frame()) {
			found = append(found, s)
		}
	}
	for _, frames := range []func(*tree) []string{(*tree).baseFrames, (*tree).movingFrames} {
		for _, t := range c.frames.all() {
			for _, body := range frames(t) {
				found = append(found, inTree(t, body))
			}
		}
		// Frames with other names count only if nothing else looks like a robot.
		if found = filter(found, func(s poseStream) bool { return cmp.Or(choices.PoseSource, s.source) == s.source }); len(found) > 0 {
			break
		}
	}
	slices.SortStableFunc(found, func(a, b poseStream) int {
		order := cmp.Compare(slices.Index(PoseSources, a.source), slices.Index(PoseSources, b.source))
		if order != 0 || a.topic == nil {
			return order
		}
		return cmp.Compare(estimateRank(a.topic), estimateRank(b.topic))
	})
	return found, nil
}

// estimateRank orders one robot's topics of one type: the usual names first, and then the shortest.
func estimateRank(t *topic) int {
	if slices.Contains([]string{"robot_poses", "amcl_pose", "filtered"}, path.Base(t.name)) {
		return 0
	}
	return len(t.name)
}

func (c *contents) namedStreams(choices Choices) (found []poseStream, err error) {
	candidates := filter(c.topics, func(t *topic) bool { _, ok := c.onTopic(t); return ok })
	for _, choice := range choices.PoseTopics {
		name, value := splitChoice(choice)
		t, err := namedTopic("--pose-topic", value, "poses", candidates)
		if err != nil {
			return nil, err
		}
		s, _ := c.onTopic(t)
		s.name = name
		found = append(found, s)
	}
	for _, choice := range choices.BaseFrames {
		name, value := splitChoice(choice)
		frame, known := tf.Frame(value), []string(nil)
		trees := filter(c.frames.all(), func(t *tree) bool {
			known = slices.Concat(known, t.baseFrames(), t.movingFrames())
			return t.Has(frame)
		})
		if own := c.frames.trees[name]; name != "" && slices.Contains(trees, own) {
			trees = []*tree{own}
		}
		switch {
		case len(trees) == 0 && len(known) == 0:
			return nil, choiceErrorf("--base-frame %s: no TF in the bag places that frame; use --pose-topic or --robot", value)
		case len(trees) == 0:
			return nil, choiceErrorf("--base-frame %s: no TF in the bag places that frame; %s", value, spelling.Hint(frame, known))
		}
		for _, t := range trees {
			s := inTree(t, frame)
			s.name = name
			found = append(found, s)
		}
	}
	return found, nil
}
