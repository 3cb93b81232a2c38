package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/node"
)

// tickPeriod is the live node's.
const tickPeriod = 100 * time.Millisecond

// The levels of rcl_interfaces/Log.
const (
	LevelWarning = 30
	LevelError   = 40
)

// Hooks watch a replay. Any may be nil.
type Hooks struct {
	// Record sees every message to and from the mission, with the topic as the mission names it.
	Record func(at time.Time, topic string, message msgs.Message)
	Log    func(at time.Time, level uint8, text string)
	// Progress is told the share of the recording that has been played.
	Progress func(done float64)
	// Watch is called after every tick, and told of the last.
	Watch func(at time.Time, mission *node.Mission, last bool)
}

// Result is how a replay ended. It has a Plan. Its Replans and Incidents are timed by the bag's clock.
type Result struct {
	node.Report
	// End is the last moment played.
	End time.Time
	// FirstPaths holds the metres of the first path that each robot was given: in the bag's own plan, or else in the replay.
	FirstPaths map[string]float64
}

// player is the mission's host.
type player struct {
	Hooks
	mission *node.Mission
	// now is the bag's clock, and heard its reading at the last input.
	now, heard, nextTick time.Time
	ticked               bool
	planTimes            []time.Time
	firstPaths           map[string]float64
	ctx                  context.Context
	// faulty holds the topics that a payload has been reported for.
	faulty map[*bag.Topic]bool
}

// Play runs a mission over the recording. Equal input gives an equal result, as jobs take no time on the bag's clock.
// If ctx ends after the first plan, it returns the result so far.
func (s *Script) Play(ctx context.Context, settings node.Settings, hooks Hooks) (*Result, error) {
	start := s.recording.Start
	if start.IsZero() {
		start = time.Unix(0, 0)
	}
	p := &player{Hooks: hooks, ctx: ctx, now: start, heard: start, nextTick: start, firstPaths: map[string]float64{}, faulty: map[*bag.Topic]bool{}}
	var err error
	if p.mission, err = node.New(s.configure(settings), p); err != nil {
		return nil, err
	}
	defer func() { p.mission.Close(p.now) }()
	if s.Recorded != nil {
		p.noteFirstPaths(s.Recorded)
	}
	for _, in := range s.opening {
		p.send(in.topic, in.message)
	}
	sent := s.broughtForward
	for recorded, err := range s.recording.Messages() {
		if err != nil {
			return nil, err
		}
		if recorded.Time.After(s.end) || ctx.Err() != nil {
			break
		}
		if recorded.Topic == sent {
			sent = nil
		} else if s.routes[recorded.Topic] != nil {
			p.advance(recorded.Time)
			p.deliver(s, recorded)
			if p.Progress != nil && s.end.After(start) {
				p.Progress(p.now.Sub(start).Seconds() / s.end.Sub(start).Seconds())
			}
		}
	}
	if ctx.Err() == nil {
		p.advance(s.end)
		p.mission.Flush(p.now)
		p.watch(true)
	}
	return p.result(ctx)
}

// advance ticks up to a moment. Ticks thin out in a long silence, since a recorder whose clock was set
// on the way leaves a gap of decades.
func (p *player) advance(to time.Time) {
	const thinning = 50
	for p.nextTick.Before(to) {
		p.now = p.nextTick
		// A recording that opens with the whole fleet in place, as a simulated one does, is planned
		// from those very poses, so that the plan is the one that its robots followed.
		if !p.ticked && p.mission.Report().Waiting == "" {
			p.mission.Flush(p.now)
		} else {
			p.mission.Tick(p.now)
		}
		p.watch(false)
		p.ticked = true
		p.nextTick = p.now.Add(max(tickPeriod, p.now.Sub(p.heard)/thinning))
	}
	if to.After(p.now) {
		p.now = to
	}
	if p.heard = p.now; p.nextTick.Sub(p.now) > tickPeriod {
		p.nextTick = p.now
	}
}

func (p *player) watch(last bool) {
	if p.Watch != nil {
		p.Watch(p.now, p.mission, last)
	}
}

func (p *player) deliver(s *Script, recorded bag.Message) {
	message, err := s.decode(recorded)
	if err == nil {
		for _, r := range s.routes[recorded.Topic] {
			r(message, p.send)
		}
	} else if !p.faulty[recorded.Topic] {
		p.faulty[recorded.Topic] = true
		p.Log(LevelWarning, fmt.Sprintf("skipping the messages on %s that do not decode: %v", recorded.Topic.Name, err))
	}
}

func (p *player) send(topic string, message msgs.Message) {
	if plan, ok := message.(*msgs.Plan); ok {
		p.mission.AssumePlan(p.now, plan)
		return
	}
	if p.Record != nil {
		p.Record(p.now, topic, message)
	}
	p.mission.Receive(p.now, topic, message)
}

func (p *player) result(ctx context.Context) (*Result, error) {
	r := &Result{Report: p.mission.Report(), End: p.now, FirstPaths: p.firstPaths}
	switch {
	case r.Plan != nil:
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case r.Failure != "":
		return nil, errors.New("cannot plan: " + r.Failure)
	case r.Waiting != "":
		return nil, choiceErrorf("the recording ends with no plan, for want of %s", r.Waiting)
	default:
		return nil, errors.New("the recording ends with no plan, as every robot had fallen silent; try --silence-timeout 0")
	}
	// The mission's own times are simulated ones under use_sim_time.
	planTimes := p.planTimes[len(p.planTimes)-len(r.Replans):]
	onBagClock := func(at time.Time) time.Time {
		if at.IsZero() {
			return at
		}
		// The two clocks are known at each plan, and an incident brings one about.
		next := slices.IndexFunc(r.Replans, func(plan node.Replan) bool { return !plan.At.Before(at) })
		if next < 0 {
			return r.End.Add(at.Sub(r.Now))
		}
		return planTimes[next].Add(at.Sub(r.Replans[next].At))
	}
	for i, incident := range r.Incidents {
		r.Incidents[i].At, r.Incidents[i].Until = onBagClock(incident.At), onBagClock(incident.Until)
	}
	for i, at := range planTimes {
		r.Replans[i].At = at
	}
	return r, nil
}

func (p *player) Publish(topic string, message msgs.Message, _ bool) {
	if p.Record != nil {
		p.Record(p.now, topic, message)
	}
	if plan, ok := message.(*msgs.Plan); ok {
		p.planTimes = append(p.planTimes, p.now)
		p.noteFirstPaths(plan)
	}
}

func (p *player) noteFirstPaths(plan *msgs.Plan) {
	for _, a := range plan.Assignments {
		if _, given := p.firstPaths[a.Name]; !given {
			p.firstPaths[a.Name] = a.Length
		}
	}
}

func (p *player) Log(level uint8, text string) {
	if p.Hooks.Log != nil {
		p.Hooks.Log(p.now, level, text)
	}
}

func (*player) Run(job func()) { job() }

func (p *player) Context() context.Context { return p.ctx }

// The hand-off is off in a replay: recorded robots cannot be steered.
func (*player) FollowPath(node.Goal) {}
func (*player) CancelGoal(node.Goal) {}
