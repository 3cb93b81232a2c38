package ros_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/internal/ros/rostest"
	"github.com/fleetcover/fleetcover/msgs"
)

func triggerEndpoints(userData string) (request, reply dds.Endpoint) {
	request = dds.Endpoint{Topic: "rq/goRequest", Type: "std_srvs::srv::dds_::Trigger_Request_", QoS: dds.QoS{Reliable: true}, Depth: 10, UserData: userData}
	reply = request
	reply.Topic, reply.Type = "rr/goReply", "std_srvs::srv::dds_::Trigger_Response_"
	return request, reply
}

// The peer does what its vendor's ROS client does.
func TestServiceAnswersInTheCallersDialect(t *testing.T) {
	rostest.EachPairing(t, func(t *testing.T, ours, peers dds.Vendor) {
		node, peer := rostest.NewNode(t, ours, "planner"), rostest.NewParticipant(t, peers)
		answer, calls := &rosmsg.TriggerResponse{Success: true, Message: "gone"}, 0
		rostest.Must(t, ros.Serve(node.Node, "go", func(*rosmsg.TriggerRequest) *rosmsg.TriggerResponse {
			calls++
			return answer
		}))
		userData, header := "", []byte(nil)
		if peers == dds.Cyclone {
			userData, header = "clientid= 1.2;", []byte("client00number00")
		}
		requestEndpoint, replyEndpoint := triggerEndpoints(userData)
		replies := newTap(t, peer, replyEndpoint)
		requests, err := peer.NewWriter(requestEndpoint)
		rostest.Must(t, err)
		rostest.Await(t, "the service is found", func() bool { return len(requests.Matched()) > 0 && len(replies.Matched()) > 0 }, node)
		if ours == dds.Cyclone && peers == dds.FastDDS {
			rostest.Await(t, "the node warns, before any request", func() bool { return node.Console.Has("RMW_IMPLEMENTATION") }, node)
		}
		// This is long enough for the peer to discover the endpoint in turn, without which a volatile message can be lost.
		rostest.Spin(250*time.Millisecond, node)

		_, err = requests.Write([]byte{0, 9, 0, 0}, dds.Identity{})
		rostest.Must(t, err)
		sequence, err := requests.Write(slices.Concat([]byte{0, 1, 0, 0}, header, []byte{0}), dds.Identity{GUID: replies.GUID()})
		rostest.Must(t, err)
		rostest.Await(t, "the reply comes", func() bool { return replies.last().Payload != nil }, node)

		reply := replies.last()
		if want := slices.Concat(header, msgs.Marshal(answer)[4:]); !bytes.HasPrefix(reply.Payload[4:], want) || calls != 1 {
			t.Errorf("after %d calls the reply is %q, want %q", calls, reply.Payload, want)
		}
		if want := (dds.Identity{GUID: replies.GUID(), Sequence: sequence}); ours == dds.FastDDS && peers == dds.FastDDS && reply.Related != want {
			t.Errorf("the reply relates to %+v, want %+v", reply.Related, want)
		}
		if warned := node.Console.Has("RMW_IMPLEMENTATION=rmw_fastrtps_cpp"); warned != (ours == dds.Cyclone && peers == dds.FastDDS) {
			t.Errorf("the log is %q", node.Console)
		}
	})
}
