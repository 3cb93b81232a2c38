package live

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

// How long a robot's first parameters are expected for.
const (
	// discoveryPatience holds while nothing of its controller server is in the graph.
	discoveryPatience = 4 * time.Second
	// siblingPatience holds from when one part of the server is found, for the others to be.
	siblingPatience = time.Second
	// answerPatience holds from when its parameter services are found. The server may have yet to be configured.
	answerPatience = 30 * time.Second
)

const (
	retryPeriod  = time.Second
	rereadPeriod = 5 * time.Second
)

var _ nav2.Source = (*host)(nil)

func (h *host) Controller(robot string) (parameters nav2.Parameters, pending bool) {
	if h.nav2File != nil {
		return h.nav2File, false
	}
	if c := h.controllers[robot]; c != nil {
		return c.parameters, c.isPending(time.Now())
	}
	// The mission may ask about a robot that it was just given, before the host has begun to look.
	return nil, slices.Contains(h.settings.Robots, robot)
}

func (h *host) BodyGiven() bool { return h.ros.WasGiven("robot_radius") }

// controller keeps up with the parameters of one robot's controller server and local costmap.
type controller struct {
	server, costmap remoteNode
	// actionFoundAt is zero until the server has offered FollowPath.
	began, actionFoundAt time.Time
	// parameters is nil until they are known in full. The last ones outlive their server.
	parameters nav2.Parameters
	// unmerged says that an answer has come since parameters was last considered.
	unmerged bool
}

// remoteNode is another node, and what it last said in full.
type remoteNode struct {
	name             string
	client           *ros.ParameterClient
	foundAt, askedAt time.Time
	values           map[string]any
}

func (c *controller) isPending(now time.Time) bool {
	switch {
	case c.parameters != nil:
		return false
	case !c.server.foundAt.IsZero():
		return now.Sub(c.server.foundAt) < answerPatience
	case !c.actionFoundAt.IsZero():
		return now.Sub(c.actionFoundAt) < siblingPatience
	}
	return now.Sub(c.began) < discoveryPatience
}

func (c *controller) update(node *ros.Node, offers ros.Offers, hasAction bool, now time.Time) {
	if hasAction && c.actionFoundAt.IsZero() {
		c.actionFoundAt = now
	}
	c.server.poll(node, offers, now, func(values map[string]any) {
		if isConfigured(values, hasAction) {
			c.server.values, c.unmerged = values, true
		}
	})
	c.costmap.poll(node, offers, now, func(values map[string]any) { c.costmap.values, c.unmerged = values, true })
	c.merge(now)
}

func (n *remoteNode) poll(node *ros.Node, offers ros.Offers, now time.Time, receive func(map[string]any)) {
	if !offers.HasParameters(n.name) {
		n.foundAt = time.Time{}
		return
	}
	if n.foundAt.IsZero() {
		n.foundAt = now
	}
	if n.client == nil {
		var err error
		if n.client, err = node.NewParameterClient(n.name); err != nil {
			node.Complainf(n.name, "cannot read the parameters of %s: %v", n.name, err)
			return
		}
	}
	period := rereadPeriod
	if n.values == nil {
		period = retryPeriod
	}
	if now.Sub(n.askedAt) >= period && n.client.Read(receive) {
		n.askedAt = now
	}
}

// isConfigured says whether the plugins have declared their parameters. The server declares each one's type just before.
// A plugin may have nothing to declare, but the action comes last of all.
func isConfigured(values map[string]any, hasAction bool) bool {
	plugins, _ := values["controller_plugins"].([]string)
	for _, plugin := range plugins {
		declared := 0
		for name := range values {
			if strings.HasPrefix(name, plugin+".") {
				declared++
			}
		}
		if values[plugin+".plugin"] == nil || declared == 1 && !hasAction {
			return false
		}
	}
	return len(plugins) > 0
}

// merge replaces the parameters if they have changed.
func (c *controller) merge(now time.Time) {
	if !c.unmerged || c.server.values == nil || c.awaitsCostmap(now) {
		return
	}
	merged := nav2.Parameters(maps.Clone(c.server.values))
	for name, value := range c.costmap.values {
		merged[nav2.CostmapPrefix+name] = value
	}
	// Unlike reflect.DeepEqual, this takes NaN to equal itself.
	if c.unmerged = false; fmt.Sprintf("%#v", merged) != fmt.Sprintf("%#v", c.parameters) {
		c.parameters = merged
	}
}

func (c *controller) awaitsCostmap(now time.Time) bool {
	patience := siblingPatience
	if !c.costmap.foundAt.IsZero() {
		patience = answerPatience
	}
	return c.costmap.values == nil && now.Sub(c.server.foundAt) < patience
}

func (c *controller) close() {
	for _, client := range []*ros.ParameterClient{c.server.client, c.costmap.client} {
		if client != nil {
			client.Close()
		}
	}
}
