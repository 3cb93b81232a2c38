package ros

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

const (
	// plainUserData marks an endpoint that has nothing to say: Jazzy warns of each one whose user data is empty.
	plainUserData = "client=fleetcover;"
	// announceDelay gathers a burst of new endpoints into one graph entry.
	announceDelay = 20 * time.Millisecond
)

// graph opens a node's endpoints and keeps its entry in the ROS graph true. Its own goroutine does
// so, and tells watchers of new writers, so that neither waits for a busy node.
type graph struct {
	node          naming
	wideGIDs      bool
	participant   dds.Participant
	entry         dds.Writer
	changed       chan struct{}
	found         chan struct{}
	quit, stopped chan struct{}

	// mutex is taken by a transport callback, so it is never held while calling the transport.
	mutex    sync.Mutex
	readers  map[dds.GUID]dds.Reader
	writers  map[dds.GUID]dds.Writer
	watchers map[string][]watcher
	// unchecked holds the watched DDS topics that have new writers.
	unchecked map[string]bool
}

// A watcher's checkWriters is called on the graph's goroutine when its topic has new writers.
type watcher interface{ checkWriters() }

func newGraph(node naming, wideGIDs bool) *graph {
	return &graph{
		node: node, wideGIDs: wideGIDs,
		changed: make(chan struct{}, 1), found: make(chan struct{}, 1), quit: make(chan struct{}), stopped: make(chan struct{}),
		readers: map[dds.GUID]dds.Reader{}, writers: map[dds.GUID]dds.Writer{},
		watchers: map[string][]watcher{}, unchecked: map[string]bool{},
	}
}

func (g *graph) start(participant dds.Participant) (err error) {
	g.participant = participant
	g.entry, err = participant.NewWriter(dds.Endpoint{
		Topic: "ros_discovery_info", Type: ddsType(&rosmsg.ParticipantEntitiesInfo[[16]uint8]{}),
		QoS: dds.QoS{Reliable: true, Latched: true}, Depth: 1, UserData: plainUserData,
	})
	if err != nil {
		return err
	}
	signal(g.changed)
	go g.run()
	return nil
}

func (g *graph) run() {
	defer close(g.stopped)
	var due <-chan time.Time
	for {
		select {
		case <-g.quit:
			return
		case <-g.found:
			g.notifyWatchers()
		case <-g.changed:
			if due == nil {
				due = time.After(announceDelay)
			}
		case <-due:
			due = nil
			g.announce(true)
		}
	}
}

// stop withdraws the node, which peers would otherwise list until its lease ends, and returns every writer.
func (g *graph) stop() []dds.Writer {
	select {
	case <-g.stopped:
		return nil
	default:
	}
	close(g.quit)
	<-g.stopped
	g.announce(false)
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return append(slices.Collect(maps.Values(g.writers)), g.entry)
}

func (g *graph) announce(present bool) {
	entry := graphEntry(g, present, func(guid dds.GUID) [16]uint8 { return guid })
	if g.wideGIDs {
		entry = graphEntry(g, present, func(guid dds.GUID) (gid [24]uint8) {
			copy(gid[:], guid[:])
			return gid
		})
	}
	// A failure leaves the entry stale until the next change, and stops no topic.
	_, _ = g.entry.Write(msgs.Marshal(entry), dds.Identity{})
}

func graphEntry[G rosmsg.GID](g *graph, present bool, gid func(dds.GUID) G) msgs.Message {
	entry := &rosmsg.ParticipantEntitiesInfo[G]{GID: gid(g.participant.GUID())}
	if !present {
		return entry
	}
	node := rosmsg.NodeEntitiesInfo[G]{Namespace: g.node.namespace, Name: g.node.name}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for guid := range g.readers {
		node.Readers = append(node.Readers, gid(guid))
	}
	for guid := range g.writers {
		node.Writers = append(node.Writers, gid(guid))
	}
	entry.Nodes = append(entry.Nodes, node)
	return entry
}

func (g *graph) update(change func()) {
	g.mutex.Lock()
	change()
	g.mutex.Unlock()
	signal(g.changed)
}

func (g *graph) openWriter(endpoint dds.Endpoint) (dds.Writer, error) {
	writer, err := g.participant.NewWriter(endpoint)
	if err == nil {
		g.update(func() { g.writers[writer.GUID()] = writer })
	}
	return writer, err
}

func (g *graph) openReader(endpoint dds.Endpoint, receive func(dds.Sample)) (dds.Reader, error) {
	reader, err := g.participant.NewReader(endpoint, receive)
	if err == nil {
		g.update(func() { g.readers[reader.GUID()] = reader })
	}
	return reader, err
}

// closeEndpoint closes a reader or a writer.
func (g *graph) closeEndpoint(endpoint dds.Reader) {
	endpoint.Close()
	g.update(func() {
		delete(g.readers, endpoint.GUID())
		delete(g.writers, endpoint.GUID())
	})
}

func (g *graph) watch(topic string, w watcher) {
	g.mutex.Lock()
	g.watchers[topic] = append(g.watchers[topic], w)
	g.mutex.Unlock()
	g.writerFound(topic)
}

func (g *graph) unwatch(topic string, w watcher) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.watchers[topic] = slices.DeleteFunc(g.watchers[topic], func(other watcher) bool { return other == w })
	if len(g.watchers[topic]) == 0 {
		delete(g.watchers, topic)
	}
}

func (g *graph) writerFound(topic string) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if len(g.watchers[topic]) > 0 {
		g.unchecked[topic] = true
		signal(g.found)
	}
}

func (g *graph) notifyWatchers() {
	var due []watcher
	g.mutex.Lock()
	for topic := range g.unchecked {
		due = append(due, g.watchers[topic]...)
	}
	clear(g.unchecked)
	g.mutex.Unlock()
	for _, w := range due {
		w.checkWriters()
	}
}
