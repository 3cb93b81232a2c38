package ros

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/msgs"
)

// Discovery is not mutual at once, and a request sent before the server knows its client can be lost.
// Fast DDS repeats its announcements each second, and Cyclone DDS often misses the first.
const (
	settleTime      = 250 * time.Millisecond
	mixedSettleTime = 1500 * time.Millisecond
)

// Client calls a service.
type Client struct {
	node     *Node
	name     string
	number   uint64
	requests dds.Writer
	replies  dds.Reader
	queue    queue
	// known are the servers that Ready last saw, all of which know the client by settledAt.
	known     []dds.Peer
	settledAt time.Time
	// lastSequence numbers the calls that carry a header.
	lastSequence int64
	// pending holds the newest unanswered calls, oldest first.
	pending []call
}

type call struct {
	sequence int64
	receive  func(Reply)
}

// Reply is a server's answer.
type Reply struct {
	// Anonymous is true for a Fast DDS server heard through Cyclone DDS. Such a reply does not say which call
	// it answers: it is given to the latest, but may be meant for an earlier one or for another client.
	Anonymous bool
	body      []byte
}

// Decode fills the first of the layouts that fits the reply.
func (r Reply) Decode(layouts ...msgs.Message) error { return decodeFirst(r.body, layouts) }

// NewClient prepares to call a service. The two messages give only the types.
func (n *Node) NewClient(service string, request, response msgs.Message) (*Client, error) {
	name, err := n.resolve(service, serviceName)
	if err != nil {
		return nil, err
	}
	c := &Client{node: n, name: name, number: rand.Uint64(), queue: queue{depth: serviceDepth}}
	requests, replies := serviceEndpoints(name, ddsType(request), ddsType(response), clientKey, strconv.FormatUint(c.number, 16))
	c.replies, err = n.graph.openReader(replies, func(sample dds.Sample) {
		n.inbox.put(&c.queue, len(sample.Payload), func() { c.deliver(sample) })
	})
	if err != nil {
		return nil, err
	}
	if c.requests, err = n.graph.openWriter(requests); err != nil {
		n.graph.closeEndpoint(c.replies)
		return nil, err
	}
	return c, nil
}

// Servers lists the servers whose requests and replies are both matched, by the reader of requests.
func (c *Client) Servers() []dds.Peer {
	repliers := c.replies.Matched()
	return slices.DeleteFunc(c.requests.Matched(), func(server dds.Peer) bool {
		return !slices.ContainsFunc(repliers, func(replier dds.Peer) bool {
			return replier.GUID.SameParticipant(server.GUID) && userValue(replier, serviceKey) == userValue(server, serviceKey)
		})
	})
}

// Ready reports whether there is a server, and it has had time to discover the client. Poll it before a call.
func (c *Client) Ready() bool {
	now, servers := time.Now(), c.Servers()
	for _, server := range servers {
		settledAt := now.Add(settleTime)
		// A secured GUID does not tell the vendor, and secured endpoints must exchange keys first.
		if c.node.config.Keys != "" || server.GUID.IsCyclone() && c.node.config.Vendor == dds.FastDDS {
			settledAt = now.Add(mixedSettleTime)
		}
		if !slices.Contains(c.known, server) && settledAt.After(c.settledAt) {
			c.settledAt = settledAt
		}
	}
	c.known = servers
	return len(servers) > 0 && now.After(c.settledAt)
}

// Call sends a request, and calls receive if a reply comes. It fails if there is no server.
func (c *Client) Call(request msgs.Message, receive func(Reply)) error {
	servers := c.Servers()
	if len(servers) == 0 {
		return fmt.Errorf("nothing serves %s", c.name)
	}
	sent := call{receive: receive}
	var err error
	if usesHeader(servers[0], serviceKey) {
		c.lastSequence++
		sent.sequence = c.lastSequence
		_, err = c.requests.Write(insertHeader(msgs.Marshal(request), newRequestHeader(c.number, sent.sequence)), dds.Identity{})
	} else {
		sent.sequence, err = c.requests.Write(msgs.Marshal(request), dds.Identity{GUID: c.replies.GUID()})
	}
	if err != nil {
		return err
	}
	if len(c.pending) == serviceDepth {
		c.pending = slices.Delete(c.pending, 0, 1)
	}
	c.pending = append(c.pending, sent)
	return nil
}

// deliver passes on a reply, unless it is for one of the other clients that share the topic.
func (c *Client) deliver(sample dds.Sample) {
	reply := Reply{body: sample.Payload}
	var sequence int64
	switch {
	case usesHeader(sample.From, serviceKey):
		header, body, ok := cutHeader(sample.Payload)
		if !ok || binary.LittleEndian.Uint64(header[:]) != c.number {
			return
		}
		reply.body, sequence = body, int64(binary.LittleEndian.Uint64(header[8:]))
	case c.node.config.Vendor == dds.Cyclone:
		reply.Anonymous = true
	case sample.Related.GUID == c.replies.GUID() || sample.Related.GUID == c.requests.GUID():
		sequence = sample.Related.Sequence
	default:
		return
	}
	for i, sent := range slices.Backward(c.pending) {
		if reply.Anonymous || sent.sequence == sequence {
			c.pending = slices.Delete(c.pending, i, i+1)
			sent.receive(reply)
			return
		}
	}
}

// Close removes the client from the graph. No callback follows.
func (c *Client) Close() {
	c.pending = nil
	c.node.graph.closeEndpoint(c.requests)
	c.node.graph.closeEndpoint(c.replies)
}
