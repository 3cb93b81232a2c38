package ros

import (
	"fmt"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/msgs"
)

// defaultDepth is that of ROS's default QoS.
const defaultDepth = 10

type publisher struct {
	writer   dds.Writer
	typeName string
	latched  bool
}

// Advertise puts a topic in the graph before its first message, so that subscribers can be ready for it.
// The message gives only the type.
func (n *Node) Advertise(topic string, message msgs.Message, latched bool) error {
	_, err := n.publisher(topic, message, latched, depthFor(latched))
	return err
}

// Publish sends a message reliably, advertising the topic if need be. If it is latched, later subscribers get
// the last message too.
func (n *Node) Publish(topic string, message msgs.Message, latched bool) error {
	p, err := n.publisher(topic, message, latched, depthFor(latched))
	if err != nil {
		return err
	}
	_, err = p.writer.Write(msgs.Marshal(message), dds.Identity{})
	return err
}

// PublishOrWarn is Publish for a caller that can do nothing about a failure.
func (n *Node) PublishOrWarn(topic string, message msgs.Message, latched bool) {
	if err := n.Publish(topic, message, latched); err != nil {
		n.Complainf("publish "+topic, "%v", err)
	}
}

func depthFor(latched bool) int {
	if latched {
		return 1
	}
	return defaultDepth
}

// publisher returns the topic's publisher. The depth counts only when it is new.
func (n *Node) publisher(topic string, message msgs.Message, latched bool, depth int) (*publisher, error) {
	if p := n.publishers[topic]; p != nil {
		if p.typeName != message.TypeName() || p.latched != latched {
			return nil, fmt.Errorf("%s is already advertised with another type or durability", topic)
		}
		return p, nil
	}
	name, err := n.resolve(topic, topicName)
	if err != nil {
		return nil, err
	}
	writer, err := n.graph.openWriter(dds.Endpoint{
		Topic: "rt" + name, Type: ddsType(message), QoS: dds.QoS{Reliable: true, Latched: latched}, Depth: depth, UserData: plainUserData,
	})
	if err != nil {
		return nil, err
	}
	n.publishers[topic] = &publisher{writer: writer, typeName: message.TypeName(), latched: latched}
	return n.publishers[topic], nil
}
