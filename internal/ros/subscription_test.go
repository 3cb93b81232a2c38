package ros_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func textTopic(name string) ros.Topic {
	return ros.Topic{Name: name, New: func() msgs.Message { return new(msgs.String) }, Depth: 1000}
}

func textWriter(t *testing.T, peer dds.Participant, qos dds.QoS) dds.Writer {
	writer, err := peer.NewWriter(dds.Endpoint{Topic: "rt/text", Type: "std_msgs::msg::dds_::String_", QoS: qos, Depth: 100})
	rostest.Must(t, err)
	return writer
}

func send(t *testing.T, writer dds.Writer, text string) {
	_, err := writer.Write(msgs.Marshal(&msgs.String{Data: text}), dds.Identity{})
	rostest.Must(t, err)
}

func subscribe(t *testing.T, node rostest.Node, topic ros.Topic) *[]string {
	var heard []string
	_, err := node.Subscribe(topic, func(message msgs.Message) { heard = append(heard, message.(*msgs.String).Data) })
	rostest.Must(t, err)
	return &heard
}

func TestSubscriptionHearsEveryQoSOnce(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		peer, node := rostest.NewParticipant(t, peers), rostest.NewNode(t, ours, "planner")
		latched := textWriter(t, peer, dds.QoS{Reliable: true, Latched: true})
		send(t, latched, "early")
		heard := subscribe(t, node, textTopic("text"))
		rostest.Await(t, "the latched message arrives", func() bool { return slices.Contains(*heard, "early") }, node)

		writers := []dds.Writer{latched, textWriter(t, peer, dds.QoS{Reliable: true}), textWriter(t, peer, dds.QoS{Latched: true}), textWriter(t, peer, dds.QoS{})}
		rostest.Await(t, "there is a reader for each QoS", func() bool { return len(latched.Matched()) == len(writers) }, node)
		// A best-effort message may be lost, so each writer sends until several have been heard.
		round := 0
		rostest.Await(t, "every writer is heard", func() bool {
			round++
			enough := true
			for i, writer := range writers {
				send(t, writer, fmt.Sprint(i, " ", round))
				count := 0
				for _, text := range *heard {
					if text[0] == byte('0'+i) {
						count++
					}
				}
				enough = enough && count >= 5
			}
			return enough
		}, node)
		if sorted := slices.Sorted(slices.Values(*heard)); len(slices.Compact(sorted)) != len(*heard) {
			t.Errorf("a message came twice: %q", *heard)
		}
	})
}

func TestSubscriptionReportsWhatItCannotUse(t *testing.T) {
	vendor := rostest.Vendors(t)[0]
	node, peer := rostest.NewNode(t, vendor, "planner"), rostest.NewParticipant(t, vendor)
	topic := textTopic("text")
	topic.Latched, topic.Depth = true, 2
	heard := subscribe(t, node, topic)
	writer := textWriter(t, peer, dds.QoS{Reliable: true, Latched: true})
	_, err := writer.Write([]byte{0, 1, 0, 0, 99, 0, 0, 0}, dds.Identity{})
	rostest.Must(t, err)
	rostest.Await(t, "the bad message is reported", func() bool { return node.Console.Has("ignoring a message on /text") }, node)

	for i := range 5 {
		send(t, writer, fmt.Sprint(i))
	}
	writer.Flush(rostest.Patience)
	rostest.Await(t, "the newest arrives", func() bool { return slices.Contains(*heard, "4") }, node)
	if !slices.Equal(*heard, []string{"3", "4"}) || !node.Console.Has("dropped the 3 oldest") {
		t.Errorf("a busy node heard %q, and logged %s", *heard, node.Console)
	}

	rostest.Must(t, rostest.NewNode(t, vendor, "other").Advertise("text", &msgs.Path{}, false))
	rostest.Await(t, "the other type is reported", func() bool {
		return node.Console.Has("/text is published as nav_msgs/msg/Path, but is read as std_msgs/msg/String")
	}, node)
}
