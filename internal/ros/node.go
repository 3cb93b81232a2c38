// Package ros makes a process a ROS 2 node, over the transports of package dds: names and arguments,
// topics, services, parameters, logging and the graph entry.
//
// A Node belongs to one goroutine, which sets it up and then spins it. Every callback runs there,
// so callbacks need no locks and must not block. Only Logf may be called from elsewhere.
package ros

import (
	"context"
	"io"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
)

// lingerTime is how long Close waits for peers to acknowledge what was last sent.
const lingerTime = 500 * time.Millisecond

// Node is a ROS 2 node with a DDS participant of its own.
type Node struct {
	naming
	config      dds.Config
	release     dds.Release
	sources     []parameterSource
	participant dds.Participant
	graph       *graph
	inbox       *inbox
	timers      queue
	logger      logger
	publishers  map[string]*publisher
	// given holds the parameters that have been set.
	given map[string]bool
	// complaints holds when each recurring warning was last given.
	complaints map[string]time.Time
}

// NewNode joins the domain that the environment names. Remapping rules in args may rename the node.
func NewNode(name string, args Args, getenv func(string) string, console io.Writer) (*Node, error) {
	environment, err := dds.ReadEnvironment(getenv, args.enclave)
	if err != nil {
		return nil, err
	}
	return NewNodeIn(environment, name, args, console)
}

// NewNodeIn is NewNode with the environment already read.
func NewNodeIn(environment dds.Environment, name string, args Args, console io.Writer) (*Node, error) {
	n := &Node{
		naming: newNaming(name, args.remaps), config: environment.Config, release: environment.Release, sources: args.sources,
		inbox: newInbox(), publishers: map[string]*publisher{}, given: map[string]bool{}, complaints: map[string]time.Time{},
	}
	if vendors := dds.Vendors(); n.config.Vendor == "" && len(vendors) > 0 {
		n.config.Vendor = vendors[0]
	}
	n.logger = newLogger(n.loggerName(), args, console)
	n.graph = newGraph(n.naming, n.release < dds.Jazzy)
	n.config.WriterFound = n.graph.writerFound

	var err error
	if n.participant, err = dds.Open(n.config); err != nil {
		return nil, err
	}
	if err = n.graph.start(n.participant); err != nil {
		n.participant.Close()
		return nil, err
	}
	if !args.noRosout {
		rosout, err := n.publisher("/rosout", &rosmsg.Log{}, true, rosoutDepth)
		if err != nil {
			n.Close()
			return nil, err
		}
		n.logger.rosout = rosout.writer
	}
	for _, warning := range environment.Warnings {
		n.Logf(Warn, "%s", warning)
	}
	if n.config.Keys != "" {
		n.Logf(Info, "secured with the keys in %s", n.config.Keys)
	}
	return n, nil
}

// Name is the node's full name, such as /fleet/coverage_planner.
func (n *Node) Name() string { return n.fullName() }

// Transport returns the vendor and the domain in use.
func (n *Node) Transport() (dds.Vendor, int) { return n.config.Vendor, n.config.Domain }

// Release is the ROS 2 distribution whose layouts the node is to use where they differ.
func (n *Node) Release() dds.Release { return n.release }

// Resolve returns the full name of a topic or action, after remapping.
func (n *Node) Resolve(name string) (string, error) { return n.resolve(name, topicName) }

// IsRemapped reports whether a rule gives a topic another name.
func (n *Node) IsRemapped(topic string) bool {
	plain, _ := n.expand(topic)
	resolved, _ := n.Resolve(topic)
	return resolved != plain
}

// Spin runs callbacks, and tick once a period, until ctx ends. It may be called again afterwards.
func (n *Node) Spin(ctx context.Context, period time.Duration, tick func(now time.Time)) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-n.inbox.ready:
			n.inbox.dispatch()
		case <-ticker.C:
			// After a stall, tick must not take a peer for silent whose messages are waiting.
			n.inbox.dispatch()
			tick(time.Now())
		}
	}
}

// SpinUntil runs callbacks until done returns true, and reports whether that happened in time.
func (n *Node) SpinUntil(timeout time.Duration, done func() bool) bool {
	ctx, stop := context.WithTimeout(context.Background(), timeout)
	defer stop()
	finished := done()
	if !finished {
		n.Spin(ctx, 10*time.Millisecond, func(time.Time) {
			if finished = done(); finished {
				stop()
			}
		})
	}
	return finished
}

// After runs callback once, as the node spins, when delay has passed.
func (n *Node) After(delay time.Duration, callback func()) {
	time.AfterFunc(delay, func() { n.inbox.put(&n.timers, 0, callback) })
}

// Close gives what was last sent a moment to arrive, and leaves the graph.
func (n *Node) Close() {
	writers := n.graph.stop()
	deadline := time.Now().Add(lingerTime)
	for _, writer := range writers {
		writer.Flush(time.Until(deadline))
	}
	n.participant.Close()
}
