package live

import (
	"fmt"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// How many messages may wait while the mission is busy: several seconds' worth, since a lost pose is lost floor.
const (
	robotDepth = 1000
	fleetDepth = 20_000
)

const (
	mapTopic      = "map"
	updatesSuffix = "_updates"
	pathTopic     = "/coverage_path"
)

// updateTopics makes the subscriptions those that the mission wants, and advertises what it will publish.
func (h *host) updateTopics() error {
	wanted := map[string]bool{}
	for _, input := range h.mission.Subscriptions() {
		wanted[input.Topic] = true
		if h.subscriptions[input.Topic] != nil {
			continue
		}
		subscription, err := h.ros.Subscribe(h.describe(input), func(message msgs.Message) { h.receive(input.Topic, message) })
		if err != nil {
			return err
		}
		h.subscriptions[input.Topic] = subscription
	}
	for topic, subscription := range h.subscriptions {
		if !wanted[topic] {
			subscription.Close()
			delete(h.subscriptions, topic)
		}
	}
	return h.advertise()
}

func (h *host) describe(input node.Subscription) ros.Topic {
	topic := ros.Topic{Name: h.topicName(input.Topic), New: input.New, Depth: robotDepth}
	switch input.New().(type) {
	case *msgs.OccupancyGrid:
		topic.Depth, topic.Latched = 1, true
	case *msgs.PoseWithCovarianceStamped, *msgs.Bool:
		topic.Latched = true
	case *msgs.TFMessage:
		topic.Depth, topic.Latched = fleetDepth, strings.HasSuffix(input.Topic, "tf_static")
	case *msgs.Clock:
		topic.Depth = fleetDepth
	case *msgs.String:
		topic.Perishable = isReset
	}
	return topic
}

// isReset picks the one command that, left latched, would wipe the saved job at every restart.
func isReset(command msgs.Message) bool {
	return strings.EqualFold(strings.TrimSpace(command.(*msgs.String).Data), "reset")
}

// topicName gives the name by which to subscribe to one of the mission's inputs.
func (h *host) topicName(topic string) string {
	if h.ros.IsRemapped(topic) {
		return topic
	}
	// Updates follow their grid, as in Nav2 and RViz, lest one be patched with another's.
	if grid, isUpdates := strings.CutSuffix(topic, updatesSuffix); isUpdates {
		return h.resolve(h.topicName(grid)) + updatesSuffix
	}
	if robot, isCostmap := strings.CutSuffix(topic, "/"+costmapTopic); isCostmap {
		return h.nav2Name(robot, costmapTopic)
	}
	// The mask of a Nav2 with no namespace is heard already, as the fleet's.
	if robot, isMask := strings.CutSuffix(topic, "/"+keepoutTopic); isMask && h.resolve(h.nav2Name(robot, keepoutTopic)) != h.resolve(keepoutTopic) {
		return h.nav2Name(robot, keepoutTopic)
	}
	return topic
}

// warnIfUnheard speaks up, once, about a keep-out mask that the node does not subscribe to.
func (h *host) warnIfUnheard(mask string) {
	if h.unheardMasks[mask] {
		return
	}
	for _, subscription := range h.subscriptions {
		if subscription.Name() == mask {
			return
		}
	}
	h.unheardMasks[mask] = true
	h.ros.Logf(ros.Warn, "the keep-out mask on %s is not used, so paths may cross it: to use it, run with -r %s:=%s", mask, keepoutTopic, mask)
}

func (h *host) receive(topic string, message msgs.Message) {
	if fleet, ok := message.(*msgs.PoseArray); ok && len(h.settings.Robots) == 0 && len(fleet.Poses) <= planner.MaxRobots {
		for ; h.unnamedRobots < len(fleet.Poses); h.unnamedRobots++ {
			// Publishing will report a failure.
			_ = h.ros.Advertise(fmt.Sprint("robot", h.unnamedRobots+1, pathTopic), &msgs.Path{}, true)
		}
	}
	h.mission.Receive(time.Now(), topic, message)
}

// advertise opens the outputs ahead of the first plan: a subscriber that does not ask for latched
// messages misses one sent before it has discovered the publisher.
func (h *host) advertise() error {
	latched := map[string]msgs.Message{
		"~/plan": &msgs.Plan{}, "~/assignment": &msgs.OccupancyGrid{}, "~/covered": &msgs.OccupancyGrid{}, "~/markers": &msgs.MarkerArray{},
	}
	if len(h.settings.Boundary) > 0 {
		latched["~/"+mapTopic] = &msgs.OccupancyGrid{}
	}
	for _, robot := range h.settings.Robots {
		latched[robot+pathTopic], latched[robot+"/tool"] = &msgs.Path{}, &msgs.Bool{}
	}
	for topic, message := range latched {
		if err := h.ros.Advertise(topic, message, true); err != nil {
			return err
		}
	}
	return h.ros.Advertise("/diagnostics", &msgs.DiagnosticArray{}, false)
}
