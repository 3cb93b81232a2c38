package followpath

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
	"github.com/fleetcover/fleetcover/msgs"
)

// Goal is a path to follow, and the server's plugins to do it with. An empty ID picks the server's only one.
type Goal struct {
	Path                                           *msgs.Path
	ControllerID, GoalCheckerID, ProgressCheckerID string
}

// Outcome is how a goal ended.
type Outcome int

// The outcomes. A goal that no server took up is Rejected.
const (
	Succeeded Outcome = iota + 1
	Aborted
	Canceled
	Rejected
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

const pollInterval = 100 * time.Millisecond

// Client sends goals to one robot's server.
//
// It trusts the status topic as well as replies, since only the status names the goal in every pairing of vendors.
type Client struct {
	node                    *ros.Node
	action                  string
	patience                patience
	goals, results, cancels *ros.Client

	polling bool
	// open holds the goals whose end has not been reported, oldest first.
	open []*ClientGoal
	// abandoned holds goals reported as ended without the server's word. It may yet turn out to be following one.
	abandoned []*ClientGoal
}

// ClientGoal is a goal that a Client was given.
type ClientGoal struct {
	client *Client
	id     rosmsg.UUID
	goal   Goal
	ended  func(Outcome, string)
	// sentTo are the servers that there were at the time. A restarted one is listed twice until its old lease ends.
	sentTo []dds.Peer
	// status is the latest that the server gave.
	status rosmsg.Status
	// Each time is zero until the thing has happened. A refusal is an anonymous rejection, perhaps of another goal.
	givenAt, sentAt, refusedAt, finalStatusAt, canceledAt, cancelSentAt time.Time
}

// NewClient prepares to call an action, such as "robot1/follow_path".
func NewClient(node *ros.Node, action string) (*Client, error) {
	action, err := node.Resolve(action)
	if err != nil {
		return nil, err
	}
	c := &Client{node: node, action: action, patience: defaultPatience}
	var errs [5]error
	c.goals, errs[0] = node.NewClient(action+goalService, &rosmsg.FollowPathGoalRequest{}, &rosmsg.FollowPathGoalResponse{})
	c.results, errs[1] = node.NewClient(action+resultService, &rosmsg.FollowPathResultRequest{}, &rosmsg.FollowPathResultResponse{})
	c.cancels, errs[2] = node.NewClient(action+cancelService, &rosmsg.CancelGoalRequest{}, &rosmsg.CancelGoalResponse{})
	errs[3] = ros.Listen(node, ros.Topic{Name: action + statusTopic, Latched: true}, c.readStatus)
	// Progress comes from poses, but ROS's tools know an action client by this subscription.
	errs[4] = ros.Listen(node, ros.Topic{Name: action + feedbackTopic, Depth: 1}, func(*rosmsg.FollowPathFeedback) {})
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	return c, nil
}

// Send hands a goal to the server once there is one. It calls ended exactly once, and not before it returns.
func (c *Client) Send(goal Goal, ended func(outcome Outcome, detail string)) *ClientGoal {
	g := &ClientGoal{client: c, goal: goal, ended: ended, givenAt: time.Now()}
	_, _ = rand.Read(g.id[:]) // never fails
	c.open = append(c.open, g)
	c.node.After(0, c.advance)
	return g
}

// Cancel asks the robot to stop. The goal ends as Canceled, unless it ends otherwise first.
func (g *ClientGoal) Cancel() {
	if g.canceledAt.IsZero() {
		g.canceledAt = time.Now()
		g.client.node.After(0, g.client.advance)
	}
}

// advance does whatever is due, and returns for as long as any goal needs it.
func (c *Client) advance() {
	now := time.Now()
	// Each is asked every time, so that their waits for a new server overlap.
	ready := !slices.Contains([]bool{c.goals.Ready(), c.results.Ready(), c.cancels.Ready()}, false)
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
	if !c.polling && (len(c.open) > 0 || slices.ContainsFunc(c.abandoned, (*ClientGoal).isFollowed)) {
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

func (g *ClientGoal) advanceUnsent(now time.Time, ready bool) {
	c := g.client
	switch {
	case !g.canceledAt.IsZero():
		g.end(Canceled, "")
	case !ready:
		if passed(g.givenAt, c.patience.server, now) {
			g.end(Rejected, fmt.Sprintf("nothing serves %s: check that the robot's controller_server is running and active", c.action))
		}
	case !c.isCanceling(now):
		g.send(now)
	}
}

func (c *Client) isCanceling(now time.Time) bool {
	return slices.ContainsFunc(c.open, func(g *ClientGoal) bool {
		return !g.sentAt.IsZero() && !g.canceledAt.IsZero() && !passed(g.canceledAt, c.patience.predecessor, now)
	})
}

func (g *ClientGoal) advanceSent(now time.Time) {
	c := g.client
	untaken := g.status == rosmsg.StatusUnknown
	switch {
	case g.status.Ended():
		// The result says more than the status, so it gets a moment to arrive.
		if passed(g.finalStatusAt, c.patience.confirm, now) {
			g.end(outcomes[g.status], "")
		}
	case !slices.ContainsFunc(c.goals.Servers(), func(server dds.Peer) bool { return slices.Contains(g.sentTo, server) }):
		g.abandon(Aborted, "lost contact with "+c.action)
	case untaken && passed(g.refusedAt, c.patience.confirm, now):
		g.abandon(Rejected, c.action+" rejected the goal")
	case passed(g.canceledAt, c.patience.answer, now):
		g.abandon(Canceled, c.action+" did not confirm the cancellation")
	case untaken && passed(g.sentAt, c.patience.answer, now):
		g.abandon(Rejected, c.action+" did not answer")
	case !g.canceledAt.IsZero():
		g.repeatCancel(now)
	}
}

var outcomes = map[rosmsg.Status]Outcome{rosmsg.StatusSucceeded: Succeeded, rosmsg.StatusCanceled: Canceled, rosmsg.StatusAborted: Aborted}

func (g *ClientGoal) send(now time.Time) {
	c := g.client
	request := &rosmsg.FollowPathGoalRequestJazzy{ProgressCheckerID: g.goal.ProgressCheckerID, FollowPathGoalRequest: rosmsg.FollowPathGoalRequest{
		ID: g.id, Path: *g.goal.Path, ControllerID: g.goal.ControllerID, GoalCheckerID: g.goal.GoalCheckerID,
	}}
	g.sentAt, g.sentTo, g.goal = now, c.goals.Servers(), Goal{}
	if err := c.goals.Call(request, g.readAcceptance); err != nil {
		g.end(Rejected, err.Error())
	}
}

func (g *ClientGoal) readAcceptance(reply ros.Reply) {
	var response rosmsg.FollowPathGoalResponse
	switch err := reply.Decode(&response); {
	case err != nil:
		g.client.node.Complainf(g.client.action, "ignoring a reply from %s: %v", g.client.action, err)
	case reply.Anonymous:
		if !response.Accepted {
			g.refusedAt = time.Now()
		}
	case !response.Accepted:
		g.end(Rejected, g.client.action+" rejected the goal")
	case g.status == rosmsg.StatusUnknown:
		g.setStatus(rosmsg.StatusAccepted)
		g.client.advance()
	}
}

func (c *Client) readStatus(status *rosmsg.GoalStatusArray) {
	for _, g := range slices.Concat(c.open, c.abandoned) {
		i := slices.IndexFunc(status.Goals, func(listed rosmsg.GoalStatus) bool { return listed.Info.ID == g.id })
		switch {
		case i >= 0:
			g.setStatus(status.Goals[i].Status)
		case g.ended == nil && !g.status.Ended():
			// A restarted server has never heard of it.
			g.status = rosmsg.StatusUnknown
		}
	}
	c.advance()
}

func (g *ClientGoal) setStatus(status rosmsg.Status) {
	if g.status.Ended() || status <= rosmsg.StatusUnknown || status > rosmsg.StatusAborted {
		return
	}
	if g.status == rosmsg.StatusUnknown && g.ended != nil {
		// Without a result the status still ends the goal.
		_ = g.client.results.Call(&rosmsg.FollowPathResultRequest{ID: g.id}, g.readResult)
	}
	g.status = status
	if status.Ended() {
		g.finalStatusAt = time.Now()
	}
	// These two have nothing more to say, and the robot is waiting for its next goal.
	if status == rosmsg.StatusSucceeded || status == rosmsg.StatusCanceled {
		g.end(outcomes[status], "")
	}
}

func (g *ClientGoal) readResult(reply ros.Reply) {
	var result rosmsg.FollowPathResultResponseJazzy
	if reply.Decode(&result) != nil {
		result = rosmsg.FollowPathResultResponseJazzy{}
		if reply.Decode(&result.FollowPathResultResponse) != nil {
			return
		}
	}
	if reply.Anonymous || !result.Status.Ended() {
		return
	}
	g.status = result.Status
	g.end(outcomes[result.Status], explain(result.ErrorCode, result.ErrorMsg))
}

// explain words a Jazzy result. What follows a Humble result is padding, so an unknown code says nothing.
func explain(code uint16, message string) string {
	i := int(code) - errorUnknown
	if i < 0 || i >= len(errorNames) {
		return ""
	}
	if message != "" {
		return fmt.Sprintf("%.200s (error %d)", message, code)
	}
	return fmt.Sprintf("%s (error %d)", errorNames[i], code)
}

func (g *ClientGoal) isFollowed() bool {
	return g.status == rosmsg.StatusAccepted || g.status == rosmsg.StatusExecuting
}

// repeatCancel asks until the server complies. A request that overtook its goal would cancel nothing,
// so it waits for the goal to be taken up, though not for long.
func (g *ClientGoal) repeatCancel(now time.Time) {
	c := g.client
	unanswered := g.ended != nil && g.status == rosmsg.StatusUnknown && passed(g.sentAt, c.patience.confirm, now)
	if (g.isFollowed() || unanswered) && (g.cancelSentAt.IsZero() || passed(g.cancelSentAt, c.patience.confirm, now)) &&
		c.cancels.Call(&rosmsg.CancelGoalRequest{Info: rosmsg.GoalInfo{ID: g.id}}, func(ros.Reply) {}) == nil {
		g.cancelSentAt = now
	}
}

func (g *ClientGoal) abandon(outcome Outcome, detail string) {
	c := g.client
	c.abandoned = append(c.abandoned[max(0, len(c.abandoned)-endedKept):], g)
	g.end(outcome, detail)
}

func (g *ClientGoal) end(outcome Outcome, detail string) {
	ended := g.ended
	if ended == nil {
		return
	}
	g.ended = nil
	g.client.open = slices.DeleteFunc(g.client.open, func(other *ClientGoal) bool { return other == g })
	ended(outcome, detail)
}
