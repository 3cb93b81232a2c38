package schedule

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

// spareRoom is added to the clearance, as a share of it, wherever the floor allows. Real robots know where they
// are only roughly, and would stall on a schedule that needs one to stand exactly at the edge of another's way.
const spareRoom = 0.1

const (
	// abreast is how many attempts run at once after the first. It does not depend on the machine, so that results repeat.
	abreast = 2
	// spareRounds is the rounds of attempts that insist on spare room.
	spareRounds = 2
	// mostRounds may be made to find a schedule, and betterRounds more to improve on it.
	mostRounds, betterRounds = 16, 4
	// Up to smallFleet robots can push their way out of a dock, which gets the slowest going soonest.
	smallFleet = 12
	// tolerableDelay is the share of the ideal finishing time that is not worth any more searching.
	tolerableDelay = 0.01
)

// budget is in units of work: states that the searches expand, at about 200,000 a second.
type budget struct {
	// attempt is what one may take at first, better how far the total may go for the sake of a better schedule,
	// and all how far for the sake of any.
	attempt, better, all int
}

// easyWork may be done although the context has ended.
const easyWork = 200_000

func budgetFor(routes []*route) budget {
	robots, stations := len(routes), 0
	for _, r := range routes {
		stations += len(r.stations)
	}
	// In a dock, each robot may be in the way of every other.
	attempt := 4000 + 100*robots*robots + stations
	return budget{attempt: attempt, better: 2500*robots + 4*stations, all: min(300_000+30*attempt, 12_000_000)}
}

// attempts schedules a fleet several times over, in different orders. Most attempts take little work and a few would
// take a thousand times that, so it is quicker to cut those short and start again.
type attempts struct {
	*Problem
	routes []*route
	budget budget
	// searches keep what they know of the floor from one attempt to the next.
	searches [abreast]*search
	work     int
	best     outcome
}

// attempt is one way to go about it.
type attempt struct {
	// number seeds the order. The first has the slowest robots go first.
	number int
	// spare adds spare room, and fine halves the spacing of the lattice, for gaps that the usual one misses.
	spare, fine bool
	// orderly has the robots leave in the order that their docks give, and not the slowest first.
	orderly bool
	// failures is how many rounds have given no schedule, which makes robots more patient.
	failures, workLimit int
}

type outcome struct {
	attempt
	tracks []Track
	err    error
	work   int
}

func (o outcome) cutShort() bool { return o.err != nil && o.work > o.workLimit }

func newAttempts(p *Problem) *attempts {
	a := &attempts{Problem: p, routes: makeRoutes(p)}
	a.budget = budgetFor(a.routes)
	for i := range a.searches {
		a.searches[i] = newSearch(p)
	}
	return a
}

func (a *attempts) run(ctx context.Context) ([]Track, error) {
	next, all := attempt{workLimit: a.budget.attempt}, a.budget.all
	for ; a.best.tracks == nil; next.failures++ {
		if ctx.Err() != nil {
			all = min(all, easyWork)
		}
		if next.failures == mostRounds || a.work >= all {
			return nil, cmp.Or(ctx.Err(), a.best.err)
		}
		next.spare, next.workLimit = !a.CellMoves && next.failures < spareRounds, min(next.workLimit, (all-a.work)/abreast+1)
		if slices.ContainsFunc(a.round(ctx, &next), outcome.cutShort) {
			next.workLimit += next.workLimit / 2
		}
	}
	next.failures = a.best.failures
	for range betterRounds {
		next.workLimit = (a.budget.better - a.work) / abreast
		hurried := ctx.Err() != nil || !a.Deadline.IsZero() && time.Now().After(a.Deadline)
		if hurried || next.workLimit < a.best.work/2 || lastFinish(a.best.tracks) <= a.idealFinish(a.routes)*(1+tolerableDelay) {
			break
		}
		a.round(ctx, &next)
	}
	return a.best.tracks, nil
}

// round makes the next attempts, and keeps the best outcome.
func (a *attempts) round(ctx context.Context, next *attempt) []outcome {
	outcomes := make([]outcome, min(next.number+1, abreast))
	var running sync.WaitGroup
	for i := range outcomes {
		o, search := &outcomes[i], a.searches[i]
		o.attempt = *next
		o.fine = i > 0 && next.failures > spareRounds
		o.orderly = i == 0 && (len(a.Robots) > smallFleet || next.failures >= spareRounds)
		next.number++
		running.Go(func() {
			o.tracks, o.err = newScheduler(ctx, a.routes, search, o.attempt).run()
			o.work = search.work
		})
	}
	running.Wait()
	for _, o := range outcomes {
		if a.work += o.work; o.beats(a.best) {
			a.best = o
		}
	}
	return outcomes
}

// beats prefers the earlier finish and, of two failures, the later one that ran its course: it names a real obstruction.
func (o outcome) beats(other outcome) bool {
	if other.tracks == nil {
		return other.err == nil || !o.cutShort()
	}
	return o.tracks != nil && lastFinish(o.tracks) < lastFinish(other.tracks)
}

func lastFinish(tracks []Track) (last float64) {
	for _, track := range tracks {
		last = max(last, track.finish())
	}
	return last
}

// idealFinish is the finishing time if nobody were in the way.
func (p *Problem) idealFinish(routes []*route) (last float64) {
	for robot, r := range routes {
		last = max(last, p.Robots[robot].Ready+r.duration())
	}
	return last
}
