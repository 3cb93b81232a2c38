package live

import (
	"path"
	"slices"
	"strings"
	"time"
)

// The names of Nav2's parts within a robot's namespace.
const (
	followAction   = "follow_path"
	backUpAction   = "backup"
	driveAction    = "drive_on_heading"
	controllerNode = "controller_server"
	costmapNode    = "local_costmap/local_costmap"
	costmapTopic   = "local_costmap/costmap"
	keepoutTopic   = "keepout_filter_mask"
)

// nav2Name gives the name by which to ask for a part of a robot's Nav2.
// That lies beside the robot's FollowPath action, wherever that is remapped to, unless it is remapped itself.
func (h *host) nav2Name(robot, part string) string {
	name, action := robot+"/"+part, robot+"/"+followAction
	if h.ros.IsRemapped(name) || !h.ros.IsRemapped(action) {
		return name
	}
	return path.Join(path.Dir(h.resolve(action)), part)
}

// resolve gives an empty name, which nothing in the graph has, for a bad one. Opening that reports the fault.
func (h *host) resolve(name string) string {
	full, _ := h.ros.Resolve(name)
	return full
}

// updateRobots keeps a controller for each robot of the settings.
func (h *host) updateRobots() {
	for name, c := range h.controllers {
		if !slices.Contains(h.settings.Robots, name) {
			c.close()
			delete(h.controllers, name)
		}
	}
	for _, name := range h.settings.Robots {
		if h.controllers[name] == nil {
			h.controllers[name] = &controller{
				began:  time.Now(),
				server: remoteNode{name: h.resolve(h.nav2Name(name, controllerNode))}, costmap: remoteNode{name: h.resolve(h.nav2Name(name, costmapNode))},
			}
		}
	}
}

// survey acts on what is in the graph.
func (h *host) survey(now time.Time) {
	offers := h.ros.Offers()
	for name, c := range h.controllers {
		h.prepareActions(name, offers)
		if h.nav2File == nil {
			c.update(h.ros, offers, offers.HasAction(h.resolve(name+"/"+followAction)), now)
		}
	}
	for topic := range offers.Topics {
		if strings.HasSuffix(topic, keepoutTopic) {
			h.warnIfUnheard(topic)
		}
	}
}
