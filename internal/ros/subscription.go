package ros

import (
	"cmp"
	"sync"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/msgs"
)

// Topic says what to subscribe to.
type Topic struct {
	Name string
	// New returns an empty message to decode into.
	New func() msgs.Message
	// Depth is how many messages may wait before the oldest is dropped. Zero means 10.
	// With 1, only the newest message matters, and dropping is not reported.
	Depth int
	// Latched says that publishers usually latch. It picks the QoS shown in the graph before there is one.
	Latched bool
	// Perishable, if set, picks the messages to ignore when they were latched before the subscription began.
	Perishable func(msgs.Message) bool
}

// Subscription hears every publisher on a topic exactly once, whatever its QoS.
//
// No single DDS reader can: a reliable one never hears a best-effort writer, a latched one never hears a
// volatile writer, and a volatile one misses what was latched. So there is a reader for each QoS on offer.
type Subscription struct {
	node     *Node
	name     string
	topic    Topic
	endpoint dds.Endpoint
	receive  func(msgs.Message)
	queue    queue
	began    time.Time
	closed   bool

	// readersMutex is held while calling the transport, so its callbacks must not take it.
	readersMutex sync.Mutex
	// readers is nil once closed.
	readers map[dds.QoS]dds.Reader

	writersMutex sync.Mutex
	// heardThrough holds, for each writer, the one reader whose copies of its samples are kept.
	heardThrough map[dds.GUID]dds.QoS
}

// Subscribe calls receive with each message, which it may keep. One that cannot be decoded is logged.
func (n *Node) Subscribe(topic Topic, receive func(msgs.Message)) (*Subscription, error) {
	name, err := n.resolve(topic.Name, topicName)
	if err != nil {
		return nil, err
	}
	depth := cmp.Or(topic.Depth, defaultDepth)
	s := &Subscription{
		node: n, name: name, topic: topic, receive: receive, queue: queue{depth: depth}, began: time.Now(),
		endpoint: dds.Endpoint{Topic: "rt" + name, Type: ddsType(topic.New()), Depth: max(depth, defaultDepth), UserData: plainUserData},
		readers:  map[dds.QoS]dds.Reader{}, heardThrough: map[dds.GUID]dds.QoS{},
	}
	if err := s.listen(dds.QoS{Reliable: true, Latched: topic.Latched}); err != nil {
		return nil, err
	}
	n.graph.watch(s.endpoint.Topic, s)
	return s, nil
}

// MessageOf is the message that points to a T.
type MessageOf[T any] interface {
	*T
	msgs.Message
}

// Listen subscribes, for the node's whole life, to a topic of the type that receive takes. It sets topic.New.
func Listen[T any, M MessageOf[T]](n *Node, topic Topic, receive func(M)) error {
	topic.New = func() msgs.Message { return M(new(T)) }
	_, err := n.Subscribe(topic, func(message msgs.Message) { receive(message.(M)) })
	return err
}

// Name is the topic's full name.
func (s *Subscription) Name() string { return s.name }

// Close ends the subscription. No callback follows.
func (s *Subscription) Close() {
	s.closed = true
	s.node.graph.unwatch(s.endpoint.Topic, s)
	s.readersMutex.Lock()
	defer s.readersMutex.Unlock()
	for _, reader := range s.readers {
		s.node.graph.closeEndpoint(reader)
	}
	s.readers = nil
}

// listen makes sure that there is a reader with this QoS.
func (s *Subscription) listen(qos dds.QoS) error {
	s.readersMutex.Lock()
	defer s.readersMutex.Unlock()
	if s.readers == nil || s.readers[qos] != nil {
		return nil
	}
	endpoint := s.endpoint
	endpoint.QoS = qos
	reader, err := s.node.graph.openReader(endpoint, func(sample dds.Sample) {
		if s.keeps(sample.From, qos) {
			// Only a latched writer sends old messages, so the slow clock of any other does no harm.
			// Cyclone DDS sends them even to a volatile reader of Fast DDS.
			old := (qos.Latched || sample.From.Latched) && sample.Sent.Before(s.began)
			s.node.inbox.put(&s.queue, len(sample.Payload), func() { s.deliver(sample.Payload, old) })
		}
	})
	if err == nil {
		s.readers[qos] = reader
	}
	return err
}

// keeps picks one of the readers that a writer matches: the first to deliver that is as reliable as the writer.
// Waiting for the exact QoS instead would lose the message of a publisher that sends at its first match and exits.
func (s *Subscription) keeps(writer dds.Peer, reader dds.QoS) bool {
	if writer.Reliable && !reader.Reliable {
		return false
	}
	s.writersMutex.Lock()
	defer s.writersMutex.Unlock()
	chosen, ok := s.heardThrough[writer.GUID]
	if !ok {
		s.heardThrough[writer.GUID] = reader
	}
	return !ok || chosen == reader
}

// checkWriters adds the readers that the topic's writers need, and forgets writers that have left.
func (s *Subscription) checkWriters() {
	s.writersMutex.Lock()
	writers := s.node.participant.Writers(s.endpoint.Topic)
	remaining := make(map[dds.GUID]dds.QoS, len(writers))
	for _, writer := range writers {
		if chosen, ok := s.heardThrough[writer.GUID]; ok {
			remaining[writer.GUID] = chosen
		}
	}
	s.heardThrough = remaining
	s.writersMutex.Unlock()

	for _, writer := range writers {
		if writer.Type != s.endpoint.Type {
			s.node.After(0, func() {
				s.node.Complainf("type "+s.name, "%s is published as %s, but is read as %s: publish that type, or remap the topic",
					s.name, rosType(writer.Type), rosType(s.endpoint.Type))
			})
		} else if err := s.listen(writer.QoS); err != nil {
			s.node.Logf(Error, "a publisher of %s cannot be heard: %v", s.name, err)
		}
	}
}

func (s *Subscription) deliver(payload []byte, old bool) {
	if s.closed {
		return
	}
	if dropped := s.node.inbox.takeDropped(&s.queue); dropped > 0 && s.queue.depth > 1 {
		s.node.Complainf("full "+s.name, "dropped the %d oldest messages on %s, which came faster than they could be handled", dropped, s.name)
	}
	message := s.topic.New()
	if err := msgs.Unmarshal(payload, message); err != nil {
		s.node.Complainf("bytes "+s.name, "ignoring a message on %s: %v", s.name, err)
		return
	}
	if old && s.topic.Perishable != nil && s.topic.Perishable(message) {
		s.node.Complainf("old "+s.name, "ignoring a message on %s that was latched before this node started: send it again if it still holds", s.name)
		return
	}
	s.receive(message)
}
