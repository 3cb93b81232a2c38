// Package state holds the states of the job and of each robot, and every transition between them.
// docs/architecture.md draws these tables, and a test keeps the two alike.
package state

import "slices"

// Event is something that may change a state. One that has no transition from the present state changes nothing.
type Event string

type transition[S any] struct {
	from []S
	on   Event
	to   S
}

func fire[S comparable](table []transition[S], state *S, event Event) (fired bool) {
	for _, t := range table {
		if t.on == event && slices.Contains(t.from, *state) {
			*state = t.to
			return true
		}
	}
	return false
}

// Job is how far the job has come.
type Job string

// The job's states. It begins as Waiting.
const (
	Waiting Job = "waiting"
	Planned Job = "planned"
	Running Job = "running"
	// Complete and Incomplete say that the fleet has nothing more to do: with only scraps left, or with floor left.
	Complete   Job = "complete"
	Incomplete Job = "incomplete"
)

// The job's events.
const (
	Adopt     Event = "a plan takes effect"
	SetOff    Event = "a robot is under way"
	Finish    Event = "no work and no floor left"
	FallShort Event = "no work but floor left"
	Reopen    Event = "a reason to replan"
	Begin     Event = "a new job"
)

var jobTable = []transition[Job]{
	{[]Job{Waiting, Running}, Adopt, Planned},
	{[]Job{Planned}, SetOff, Running},
	{[]Job{Planned, Running, Incomplete}, Finish, Complete},
	{[]Job{Planned, Running, Complete}, FallShort, Incomplete},
	{[]Job{Complete, Incomplete}, Reopen, Running},
	{[]Job{Planned, Running}, Begin, Waiting},
}

// Fire applies an event, and says whether it had a transition.
func (j *Job) Fire(event Event) bool { return fire(jobTable, j, event) }

// Ended says that the fleet has nothing more to do.
func (j Job) Ended() bool { return j == Complete || j == Incomplete }

// Robot is what one robot is doing.
type Robot string

// A robot's states. It begins as Unlocated.
const (
	Unlocated Robot = "unlocated"
	// Idle has no path. Held has one, but the mission keeps it waiting.
	Idle    Robot = "idle"
	Working Robot = "working"
	Held    Robot = "held"
	// Finished and Stranded are at their paths' ends: where they should be, or away from the dock.
	Finished Robot = "finished"
	Stranded Robot = "stranded"
	// In the rest, a robot is out of the work.
	Silent    Robot = "silent"
	Stuck     Robot = "stuck"
	OffFloor  Robot = "off_floor"
	Withdrawn Robot = "withdrawn"
)

// A robot's events.
const (
	Locate     Event = "first pose"
	Assign     Event = "path to drive"
	Unassign   Event = "no path"
	Hold       Event = "must wait"
	Release    Event = "may drive"
	Arrive     Event = "at its end"
	Strand     Event = "at an end short of its dock"
	FallSilent Event = "no pose"
	Stall      Event = "no progress"
	LeaveFloor Event = "no room to start"
	Withdraw   Event = "taken over"
	Recover    Event = "recovers or is retried"
)

var (
	available = []Robot{Idle, Working, Held, Finished, Stranded}
	out       = []Robot{Silent, Stuck, OffFloor, Withdrawn}
)

var robotTable = []transition[Robot]{
	{[]Robot{Unlocated}, Locate, Idle},
	{[]Robot{Idle, Finished, Stranded}, Assign, Working},
	{[]Robot{Working, Held, Finished, Stranded}, Unassign, Idle},
	{[]Robot{Working}, Hold, Held},
	{[]Robot{Held}, Release, Working},
	{[]Robot{Idle, Working, Held, Stranded}, Arrive, Finished},
	{[]Robot{Idle, Working, Held, Finished}, Strand, Stranded},
	{available, FallSilent, Silent},
	{available, Stall, Stuck},
	{available, LeaveFloor, OffFloor},
	{available, Withdraw, Withdrawn},
	{out, Recover, Idle},
}

// Fire applies an event, and says whether it had a transition.
func (r *Robot) Fire(event Event) bool { return fire(robotTable, r, event) }

// Available says that the robot can be given work.
func (r Robot) Available() bool { return slices.Contains(available, r) }

// Out says that the robot has dropped out of the work.
func (r Robot) Out() bool { return slices.Contains(out, r) }

// Busy says that the robot has some of its path left to drive.
func (r Robot) Busy() bool { return r == Working || r == Held }

var troubles = map[Robot]string{
	Stranded: "is away from its dock", Silent: "fell silent", Stuck: "is stuck", OffFloor: "is off the free floor",
	Withdrawn: "had its goal cancelled by someone else",
}

// Trouble words what is wrong with the robot, to follow its name, or is empty.
func (r Robot) Trouble() string { return troubles[r] }
