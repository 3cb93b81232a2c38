package action

import (
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/ros/dds"
	"github.com/fleetcover/fleetcover/internal/ros/rosmsg"
)

// Outcome is how a goal ended.
type Outcome int

// The outcomes.
const (
	Succeeded Outcome = iota + 1
	// Aborted is a failure that an obstacle may have caused.
	Aborted
	// Canceled has no detail if the client cancelled or replaced the goal, and the server complied.
	Canceled
	// Rejected is a goal that no server took up, or that failed for a reason other than an obstacle.
	Rejected
)

// Goal is one that a Client was given.
type Goal struct {
	client  *Client
	id      rosmsg.UUID
	request Request
	ended   func(Outcome, string)
	// sentTo are the servers that there were at the time. A restarted one is listed twice until its old lease ends.
	sentTo []dds.Peer
	// status is the latest that the server gave, except that an abort comes only from the status topic.
	status rosmsg.Status
	// fault is nil until the result of an abort has come.
	fault *fault
	// successor is the client's next goal, if that was sent while this one was open. Displaced says that someone else's was.
	successor           *Goal
	displaced, rejected bool
	// Each time is zero until the thing has happened. A refusal is an anonymous rejection, perhaps of another goal.
	givenAt, sentAt, refusedAt, abortedAt, canceledAt, cancelSentAt time.Time
}

// Cancel asks the robot to stop. The goal ends as Canceled, unless it ends otherwise first.
func (g *Goal) Cancel() {
	if g.canceledAt.IsZero() {
		g.canceledAt = time.Now()
		g.client.node.After(0, g.client.advance)
	}
}

func (g *Goal) advanceUnsent(now time.Time, ready bool) {
	c := g.client
	switch taken := c.Taken(); {
	case !g.canceledAt.IsZero():
		g.end(Canceled, "")
	case !ready:
		if passed(g.givenAt, c.patience.server, now) {
			g.end(Rejected, fmt.Sprintf("nothing serves %s: check that the robot's %s is running and active", c.action, c.kind.server))
		}
	case taken != "":
		g.end(Canceled, taken)
	case !c.isCanceling(now):
		if err := g.send(now); err != nil {
			g.end(Rejected, err.Error())
		}
	}
}

func (g *Goal) advanceSent(now time.Time) {
	c := g.client
	untaken := g.status == rosmsg.StatusUnknown
	switch {
	case !g.abortedAt.IsZero():
		if passed(g.abortedAt, c.patience.confirm, now) {
			g.endAborted()
		}
	case !slices.ContainsFunc(c.goals.Servers(), func(server dds.Peer) bool { return slices.Contains(g.sentTo, server) }):
		g.abandon(Rejected, "lost contact with "+c.action)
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

func (g *Goal) send(now time.Time) error {
	c := g.client
	if err := c.goals.Call(g.request, g.readAcceptance); err != nil {
		return err
	}
	for _, older := range c.open {
		if !older.sentAt.IsZero() && !older.isReplaced() {
			older.successor = g
		}
	}
	g.sentAt, g.sentTo, g.request = now, c.goals.Servers(), nil
	return nil
}

func (g *Goal) isReplaced() bool { return g.successor != nil && !g.successor.rejected }

func (g *Goal) readAcceptance(reply ros.Reply) {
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

func (g *Goal) setStatus(status rosmsg.Status) {
	if g.status.Ended() || status <= rosmsg.StatusUnknown || status > rosmsg.StatusAborted {
		return
	}
	isFirst := g.status == rosmsg.StatusUnknown
	g.status = status
	switch {
	case g.ended == nil:
	case status == rosmsg.StatusSucceeded:
		g.end(Succeeded, "")
	case status == rosmsg.StatusCanceled && g.canceledAt.IsZero():
		g.end(Canceled, "someone else cancelled the goal on "+g.client.action)
	case status == rosmsg.StatusCanceled:
		g.end(Canceled, "")
	case status == rosmsg.StatusAborted && (g.fault != nil || g.displaced || g.isReplaced()):
		g.endAborted()
	case status == rosmsg.StatusAborted:
		// An anonymous result that came before this was not believed.
		g.abortedAt = time.Now()
		g.askResult()
	case isFirst:
		g.askResult()
	}
}

// askResult may fail, as the status ends the goal without a result.
func (g *Goal) askResult() {
	_ = g.client.results.Call(&rosmsg.FollowPathResultRequest{ID: g.id}, g.readResult)
}

func (g *Goal) readResult(reply ros.Reply) {
	var result rosmsg.FollowPathResultResponse
	if reply.Decode(&result) != nil || !result.Status.Ended() || reply.Anonymous && result.Status != g.status {
		return
	}
	if result.Status != rosmsg.StatusAborted {
		g.setStatus(result.Status)
		g.client.advance()
		return
	}
	g.fault, g.abortedAt = new(g.client.kind.readFault(reply)), time.Now()
	// Without a code, only the status, which the server sends next, tells a failure from a preemption.
	if g.status == rosmsg.StatusAborted || g.fault.code != 0 {
		g.endAborted()
	}
}

// endAborted allows for Nav2 aborting a goal that a newer one preempts.
func (g *Goal) endAborted() {
	switch {
	case g.displaced:
		g.end(Canceled, "someone else's goal preempted it on "+g.client.action)
	case g.isReplaced():
		g.end(Canceled, "")
	case g.fault == nil:
		g.end(Aborted, "")
	default:
		g.end(g.client.kind.judge(*g.fault))
	}
}

func (g *Goal) isFollowed() bool { return isFollowed(g.status) }

// repeatCancel asks until the server complies. A request that overtook its goal would cancel nothing,
// so it waits for the goal to be taken up, though not for long.
func (g *Goal) repeatCancel(now time.Time) {
	c := g.client
	unanswered := g.ended != nil && g.status == rosmsg.StatusUnknown && passed(g.sentAt, c.patience.confirm, now)
	if (g.isFollowed() || unanswered) && (g.cancelSentAt.IsZero() || passed(g.cancelSentAt, c.patience.confirm, now)) &&
		c.cancels.Call(&rosmsg.CancelGoalRequest{Info: rosmsg.GoalInfo{ID: g.id}}, func(ros.Reply) {}) == nil {
		g.cancelSentAt = now
	}
}

func (g *Goal) abandon(outcome Outcome, detail string) {
	c := g.client
	c.abandoned = append(c.abandoned[max(0, len(c.abandoned)-abandonedKept):], g)
	g.end(outcome, detail)
}

func (g *Goal) end(outcome Outcome, detail string) {
	ended := g.ended
	if ended == nil {
		return
	}
	g.ended, g.successor, g.rejected = nil, nil, outcome == Rejected && g.status == rosmsg.StatusUnknown
	g.client.open = slices.DeleteFunc(g.client.open, func(other *Goal) bool { return other == g })
	ended(outcome, detail)
}
