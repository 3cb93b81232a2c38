package replay

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/rosdata/tf"
	"github.com/fleetcover/fleetcover/msgs"
)

var (
	// baseFrame matches the usual names of a robot's body, and captures the prefix that names the robot.
	baseFrame = regexp.MustCompile(`(?i)^(?:(.*?)[/_])??(?:base_link|base_footprint|base|chassis|body)$`)
	// fixedFrame matches the frames that hold robots and are not one.
	fixedFrame = regexp.MustCompile(`(?i)(^|[/_])(odom|odometry|odom_combined|map|world|earth|utm)(_frame)?$`)
)

// tree is the TF of one namespace as it stands at the end of the recording.
type tree struct {
	tf.Tree
	namespace string
	shared    *tree
	parents   map[string]string
	topics    []*topic
}

// tfTrees holds a tree for each namespace that has TF. That of "" is shared, and always there.
type tfTrees struct {
	trees map[string]*tree
	// hasUsualNames says that TF is on topics named tf or tf_static, so that others, such as tf_old, are not in use.
	hasUsualNames bool
}

func newTFTrees(topics []*bag.Topic) tfTrees {
	return tfTrees{
		trees: map[string]*tree{"": {parents: map[string]string{}}},
		hasUsualNames: slices.ContainsFunc(topics, func(t *bag.Topic) bool {
			return t.Count > 0 && path.Base(t.Name) == "tf"
		}),
	}
}

func isStatic(transforms *topic) bool { return strings.Contains(path.Base(transforms.name), "static") }

// add takes in a message if it is TF.
func (f tfTrees) add(from *topic, message msgs.Message) {
	transforms, ok := message.(*msgs.TFMessage)
	if base := path.Base(from.name); !ok || f.hasUsualNames && base != "tf" && base != "tf_static" {
		return
	}
	t, shared := f.trees[from.namespace()], f.trees[""]
	if t == nil {
		t = &tree{Tree: tf.Tree{Shared: &shared.Tree}, namespace: from.namespace(), shared: shared, parents: map[string]string{}}
		f.trees[t.namespace] = t
	}
	if !slices.Contains(t.topics, from) {
		t.topics = append(t.topics, from)
	}
	for _, transform := range transforms.Transforms {
		// The mission reports a bad transform when it gets there.
		if t.Set(transform, isStatic(from)) == nil {
			t.parents[tf.Frame(transform.ChildFrameID)] = tf.Frame(transform.Header.FrameID)
		}
	}
}

// nearest is the tree of a namespace, or of the nearest around it.
func (f tfTrees) nearest(namespace string) *tree {
	for f.trees[namespace] == nil {
		namespace = namespace[:max(strings.LastIndexByte(namespace, '/'), 0)]
	}
	return f.trees[namespace]
}

func (f tfTrees) all() (trees []*tree) {
	for _, namespace := range slices.Sorted(maps.Keys(f.trees)) {
		trees = append(trees, f.trees[namespace])
	}
	return trees
}

func (t *tree) parent(frame string) string {
	if t.parents[frame] == "" && t.shared != nil {
		return t.shared.parents[frame]
	}
	return t.parents[frame]
}

// chainToRoot lists a frame and those above it, up to the root.
func (t *tree) chainToRoot(frame string) (line []string) {
	const deepest = 64
	for ; frame != "" && len(line) < deepest; frame = t.parent(frame) {
		line = append(line, frame)
	}
	return line
}

func (t *tree) knows(frame string) bool {
	return t.parent(frame) != "" || slices.Contains(slices.Collect(maps.Values(t.parents)), frame) || t.shared != nil && t.shared.knows(frame)
}

// topmost lists the moving frames that pass a test and hang from none that does. An arm's base_link is no robot.
func (t *tree) topmost(test func(frame string) bool) []string {
	return filter(slices.Sorted(maps.Keys(t.parents)), func(frame string) bool {
		return test(frame) && t.Pulse(frame) != "" && !slices.ContainsFunc(t.chainToRoot(frame)[1:], test)
	})
}

// baseFrames lists the frames with the usual names of a robot's body.
func (t *tree) baseFrames() []string { return t.topmost(baseFrame.MatchString) }

// movingFrames lists the frames that move by themselves in a fixed one, whatever their names.
func (t *tree) movingFrames() []string {
	return t.topmost(func(frame string) bool {
		return t.Pulse(frame) == frame && !fixedFrame.MatchString(frame) && !t.isOnARobot(frame)
	})
}

func (t *tree) isOnARobot(frame string) bool {
	return slices.ContainsFunc(t.chainToRoot(frame), baseFrame.MatchString)
}
