// Package action is a client for Nav2's actions, in the layouts of Humble to Lyrical.
//
// Like the node that it is made on, it belongs to the goroutine that spins it.
package action

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// patience holds how long a Client waits for each thing that may never come.
type patience struct {
	// server is for a server to appear, and answer for it to take up a goal or to confirm a cancellation.
	server, answer time.Duration
	// predecessor is for a cancelled goal to end. Nav2 drops a goal that arrives while it handles a cancellation.
	predecessor time.Duration
	// confirm is for the second of a reply and a status, and between repeats of a cancellation.
	confirm time.Duration
}

var defaultPatience = patience{
	server: 10 * time.Second, answer: 10 * time.Second, predecessor: 2 * time.Second, confirm: time.Second,
}

const (
	pollInterval  = 100 * time.Millisecond
	abandonedKept = 16
	markSize      = 6
)

// Client sends goals to one robot's server, which follows one at a time. It never displaces someone else's.
//
// It trusts the status topic as well as replies, since only the status names the goal in every pairing of vendors.
type Client struct {
	node                    *ros.Node
	action                  string
	kind                    *Kind
	patience                patience
	goals, results, cancels *ros.Client
	// mark begins the ID of every goal from a node of this name, in this run or an earlier one.
	mark [markSize]byte

	polling bool
	// open holds the goals whose end has not been reported, oldest first.
	open []*Goal
	// abandoned holds goals reported as ended without the server's word. It may yet turn out to be following one.
	abandoned []*Goal
	others    otherGoals
}

// otherGoals is what the latest status said of other clients' goals.
type otherGoals struct {
	followed bool
	// cancelingSince is zero unless one is being cancelled.
	cancelingSince time.Time
	// publishers are those of the status at the time.
	publishers []dds.Peer
}

// NewClient prepares to call an action, such as "robot1/follow_path".
func NewClient(node *ros.Node, action string, kind *Kind) (*Client, error) {
	action, err := node.Resolve(action)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256([]byte("fleetcover" + node.Name()))
	c := &Client{node: node, action: action, kind: kind, patience: defaultPatience, mark: [markSize]byte(digest[:])}
	var errs [5]error
	var subscriptions [2]*ros.Subscription
	c.goals, errs[0] = kind.newClient(node, action+rosmsg.GoalService, "_SendGoal")
	c.results, errs[1] = kind.newClient(node, action+rosmsg.ResultService, "_GetResult")
	c.cancels, errs[2] = node.NewClient(action+rosmsg.CancelService, &rosmsg.CancelGoalRequest{}, &rosmsg.CancelGoalResponse{})
	subscriptions[0], errs[3] = node.Subscribe(
		ros.Topic{Name: action + rosmsg.StatusTopic, Latched: true, Depth: 100, New: func() msgs.Message { return &rosmsg.GoalStatusArray{} }},
		func(status msgs.Message) { c.readStatus(status.(*rosmsg.GoalStatusArray)) })
	// Progress comes from poses, but ROS's tools know an action client by this subscription.
	subscriptions[1], errs[4] = node.Subscribe(ros.Topic{Name: action + rosmsg.FeedbackTopic, Depth: 1, New: kind.feedback}, func(msgs.Message) {})
	if err := cmp.Or(errs[:]...); err != nil {
		// Permissions may allow only some parts, and the caller will try again.
		for _, client := range []*ros.Client{c.goals, c.results, c.cancels} {
			if client != nil {
				client.Close()
			}
		}
		for _, subscription := range subscriptions {
			if subscription != nil {
				subscription.Close()
			}
		}
		return nil, err
	}
	return c, nil
}

// Ready reports whether a goal would go out at once. Polling it ahead of the first goal spares that the wait for a new server.
func (c *Client) Ready() bool { return ros.AllReady(c.goals, c.results, c.cancels) }

// Taken says that the server is following someone else's goal, or is empty.
func (c *Client) Taken() (detail string) {
	if !c.others.followed {
		return ""
	}
	// A status outlives its server, and one that has restarted publishes none before its first goal.
	publishers := c.node.Publishers(c.action + rosmsg.StatusTopic)
	if len(publishers) == 0 || slices.ContainsFunc(publishers, func(p dds.Peer) bool { return !slices.Contains(c.others.publishers, p) }) {
		c.others = otherGoals{}
		return ""
	}
	return "someone else's goal is under way on " + c.action
}

// Send hands a goal to the server once there is one, in place of any of this client's that is under way.
// It calls ended exactly once, and not before it returns.
func (c *Client) Send(request Request, ended func(outcome Outcome, detail string)) *Goal {
	now := time.Now()
	g := &Goal{client: c, request: request, ended: ended, givenAt: now}
	_, _ = rand.Read(g.id[:]) // never fails
	copy(g.id[:], c.mark[:])
	request.SetID(g.id)
	// The robot is waiting, so the goal does not queue behind the node's messages.
	if !slices.ContainsFunc(c.open, func(older *Goal) bool { return older.sentAt.IsZero() }) && c.Ready() && c.Taken() == "" && !c.isCanceling(now) {
		_ = g.send(now) // advance tries again, and reports a failure
	}
	c.open = append(c.open, g)
	c.node.After(0, c.advance)
	return g
}

// advance does whatever is due, and returns for as long as any goal needs it.
func (c *Client) advance() {
	now, ready := time.Now(), c.Ready()
	for _, g := range slices.Clone(c.open) {
		if g.sentAt.IsZero() {
			g.advanceUnsent(now, ready)
		} else {
			g.advanceSent(now)
		}
	}
	for _, g := range c.abandoned {
		g.repeatCancel(now)
	}
	if !c.polling && (len(c.open) > 0 || slices.ContainsFunc(c.abandoned, (*Goal).isFollowed)) {
		c.polling = true
		c.node.After(pollInterval, func() {
			c.polling = false
			c.advance()
		})
	}
}

func passed(since time.Time, wait time.Duration, now time.Time) bool {
	return !since.IsZero() && now.Sub(since) >= wait
}

func (c *Client) isCanceling(now time.Time) bool {
	isRecent := func(at time.Time) bool { return !at.IsZero() && !passed(at, c.patience.predecessor, now) }
	return isRecent(c.others.cancelingSince) || slices.ContainsFunc(c.open, func(g *Goal) bool { return !g.sentAt.IsZero() && isRecent(g.canceledAt) })
}

func (c *Client) readStatus(status *rosmsg.GoalStatusArray) {
	others := slices.DeleteFunc(slices.Clone(status.Goals), func(listed rosmsg.GoalStatus) bool { return [markSize]byte(listed.Info.ID[:]) == c.mark })
	c.noteOthers(others)
	for _, g := range slices.Concat(c.open, c.abandoned) {
		i := slices.IndexFunc(status.Goals, func(listed rosmsg.GoalStatus) bool { return listed.Info.ID == g.id })
		switch {
		case i >= 0:
			// The goal that displaced it may have ended already.
			acceptedAt := status.Goals[i].Info.Stamp.Time()
			g.displaced = g.displaced || c.others.followed ||
				slices.ContainsFunc(others, func(other rosmsg.GoalStatus) bool { return other.Info.Stamp.Time().After(acceptedAt) })
			g.setStatus(status.Goals[i].Status)
		case g.ended == nil && !g.status.Ended():
			// A restarted server has never heard of it.
			g.status = rosmsg.StatusUnknown
		}
	}
	c.advance()
}

func (c *Client) noteOthers(others []rosmsg.GoalStatus) {
	var noted otherGoals
	for _, other := range others {
		noted.followed = noted.followed || isFollowed(other.Status)
		if other.Status == rosmsg.StatusCanceling {
			noted.cancelingSince = cmp.Or(c.others.cancelingSince, time.Now())
		}
	}
	if noted.followed {
		noted.publishers = c.node.Publishers(c.action + rosmsg.StatusTopic)
	}
	c.others = noted
}

func isFollowed(status rosmsg.Status) bool {
	return status == rosmsg.StatusAccepted || status == rosmsg.StatusExecuting
}
