package ros

import (
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/msgs"
)

// A request can overtake the discovery of its client's reader, so a reply waits for that.
const (
	replyPatience = 3 * time.Second
	replyRetry    = 10 * time.Millisecond
)

// Request is a call to one of the node's services.
type Request struct {
	server *server
	from   dds.Peer
	body   []byte
	// One of header and identity names the call, depending on the client's dialect.
	header   *requestHeader
	identity dds.Identity
}

type server struct {
	node         *Node
	name         string
	requestTopic string
	replies      dds.Writer
	queue        queue
}

// Serve offers a service that answers at once.
func Serve[T any, In MessageOf[T], Out msgs.Message](n *Node, service string, answer func(In) Out) error {
	var response Out
	return n.ServeRequests(service, In(new(T)), response, func(request *Request) {
		if in := In(new(T)); request.Decode(in) {
			request.Reply(answer(in))
		}
	})
}

// ServeRequests offers a service whose handler may reply later. The two messages give only the types.
func (n *Node) ServeRequests(service string, request, response msgs.Message, handle func(*Request)) error {
	name, err := n.resolve(service, serviceName)
	if err != nil {
		return err
	}
	s := &server{node: n, name: name, queue: queue{depth: serviceDepth}}
	requests, replies := serviceEndpoints(name, ddsType(request), ddsType(response), serviceKey, rand.Text())
	s.requestTopic = requests.Topic
	if s.replies, err = n.graph.openWriter(replies); err != nil {
		return err
	}
	_, err = n.graph.openReader(requests, func(sample dds.Sample) {
		n.inbox.put(&s.queue, len(sample.Payload), func() {
			if request, ok := s.accept(sample); ok {
				handle(request)
			}
		})
	})
	if err != nil {
		n.graph.closeEndpoint(s.replies)
		return err
	}
	if n.config.Vendor == dds.Cyclone {
		n.graph.watch(s.requestTopic, s)
	}
	return nil
}

// checkWriters warns of a client that Cyclone cannot answer. It does not wait for a request, since the first is often lost.
func (s *server) checkWriters() {
	clients := s.node.participant.Writers(s.requestTopic)
	if slices.ContainsFunc(clients, func(client dds.Peer) bool { return !usesHeader(client, clientKey) }) {
		s.node.After(0, func() {
			s.node.Complainf("dialect", "%s has a caller on Fast DDS, which will not accept a reply from Cyclone DDS: "+
				"run this node with RMW_IMPLEMENTATION=rmw_fastrtps_cpp, which answers both", s.name)
		})
	}
}

func (s *server) accept(sample dds.Sample) (*Request, bool) {
	r := &Request{server: s, from: sample.From, body: sample.Payload}
	if usesHeader(sample.From, clientKey) {
		header, body, ok := cutHeader(sample.Payload)
		if !ok {
			s.node.Complainf("bytes "+s.name, "ignoring a call of %s: it is too short to hold a request header", s.name)
		}
		r.header, r.body = &header, body
		return r, ok
	}
	// A ROS client names its reader in the request, and wants that back.
	r.identity = dds.Identity{GUID: sample.Related.GUID, Sequence: sample.Sequence}
	if r.identity.GUID == (dds.GUID{}) {
		r.identity.GUID = sample.From.GUID
	}
	return r, true
}

// Decode fills the first of the layouts that fits the request. If none does, it logs that and returns false.
func (r *Request) Decode(layouts ...msgs.Message) bool {
	err := decodeFirst(r.body, layouts)
	if err != nil {
		r.server.node.Complainf("bytes "+r.server.name, "ignoring a call of %s: %v", r.server.name, err)
	}
	return err == nil
}

func decodeFirst(payload []byte, layouts []msgs.Message) error {
	err := errors.New("no layout was given")
	for _, layout := range layouts {
		if err = msgs.Unmarshal(payload, layout); err == nil {
			break
		}
	}
	return err
}

// Reply answers the request.
func (r *Request) Reply(response msgs.Message) {
	payload := msgs.Marshal(response)
	if r.header != nil {
		payload = insertHeader(payload, *r.header)
	}
	r.sendWhenHeard(payload, time.Now().Add(replyPatience))
}

func (r *Request) sendWhenHeard(payload []byte, deadline time.Time) {
	s := r.server
	if !slices.ContainsFunc(s.replies.Matched(), r.isCallersReader) && time.Now().Before(deadline) {
		s.node.After(replyRetry, func() { r.sendWhenHeard(payload, deadline) })
		return
	}
	if _, err := s.replies.Write(payload, r.identity); err != nil {
		s.node.Complainf("reply "+s.name, "cannot answer a call of %s: %v", s.name, err)
	}
}

func (r *Request) isCallersReader(reader dds.Peer) bool {
	if r.identity.GUID != (dds.GUID{}) && r.identity.GUID != r.from.GUID {
		return reader.GUID == r.identity.GUID
	}
	return reader.GUID.SameParticipant(r.from.GUID) && userValue(reader, clientKey) == userValue(r.from, clientKey)
}
