package ros

import (
	"strings"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
)

// Offers holds the full names of what is published and served in the graph.
type Offers struct {
	Topics, Services map[string]bool
}

// Offers takes stock of what discovery has found. Unlike a client or a subscription, that costs the network nothing.
func (n *Node) Offers() Offers {
	offers := Offers{Topics: map[string]bool{}, Services: map[string]bool{}}
	for _, topic := range n.participant.Topics() {
		if name, isTopic := strings.CutPrefix(topic, "rt"); isTopic {
			offers.Topics[name] = true
		} else if name, isReply := strings.CutPrefix(topic, "rr"); isReply {
			offers.Services[strings.TrimSuffix(name, "Reply")] = true
		}
	}
	return offers
}

// Publishers lists those of a topic, given by its full name.
func (n *Node) Publishers(topic string) []dds.Peer { return n.participant.Writers("rt" + topic) }

// HasAction reports whether the action with this full name has a server.
func (o Offers) HasAction(action string) bool { return o.Services[action+rosmsg.GoalService] }
