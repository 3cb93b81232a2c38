package ros_test

import (
	"slices"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

// The peer does what its vendor's ROS server does, and first answers a stranger on the same topic.
func TestClientTakesOnlyItsOwnReply(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		node, peer := rostest.NewNode(t, ours, "planner"), rostest.NewParticipant(t, peers)
		client, err := node.NewClient("go", &rosmsg.TriggerRequest{}, &rosmsg.TriggerResponse{})
		rostest.Must(t, err)
		if err := client.Call(&rosmsg.TriggerRequest{}, nil); err == nil {
			t.Error("a call without a server was made")
		}
		userData := ""
		if peers == dds.Cyclone {
			userData = "serviceid= 3.4;"
		}
		requestEndpoint, replyEndpoint := triggerEndpoints(userData)
		requests := newTap(t, peer, requestEndpoint)
		replies, err := peer.NewWriter(replyEndpoint)
		rostest.Must(t, err)
		rostest.Await(t, "both ends match", func() bool { return client.Ready() && len(replies.Matched()) > 0 && len(requests.Matched()) > 0 }, node)

		var got []ros.Reply
		rostest.Must(t, client.Call(&rosmsg.TriggerRequest{}, func(reply ros.Reply) { got = append(got, reply) }))
		rostest.Await(t, "the request comes", func() bool { return requests.last().Payload != nil }, node)
		request := requests.last()
		var header, strangers []byte
		if peers == dds.Cyclone {
			header = request.Payload[4:20]
			strangers = slices.Concat([]byte("stranger"), header[8:])
		} else if len(request.Payload) > 8 {
			t.Errorf("a Fast DDS server was sent %x", request.Payload)
		}
		reply := func(text string, header []byte, caller dds.GUID) {
			payload := slices.Insert(msgs.Marshal(&rosmsg.TriggerResponse{Message: text}), 4, header...)
			_, err := replies.Write(payload, dds.Identity{GUID: caller, Sequence: request.Sequence})
			rostest.Must(t, err)
		}
		reply("theirs", strangers, requests.GUID())
		reply("ours", header, request.Related.GUID)
		rostest.Await(t, "a reply comes", func() bool { return len(got) > 0 }, node)

		var response rosmsg.TriggerResponse
		rostest.Must(t, got[0].Decode(&response))
		anonymous := ours == dds.Cyclone && peers == dds.FastDDS
		if got[0].Anonymous != anonymous || !anonymous && response.Message != "ours" {
			t.Errorf("got %+v, anonymous %v", response, got[0].Anonymous)
		}
	})
}
