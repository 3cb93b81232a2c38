// Package desk is the page's planning mode: it keeps one draft of a job for all viewers, plans it at each change,
// rehearses it in the simulator, and gives the files that repeat it.
package desk

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/fleetcover/fleetcover/internal/geom/earth"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/planner"
)

// Setup is what the page cannot change.
type Setup struct {
	Title string
	// Inputs are the plan command's words for the map and its fixed layers.
	Inputs []string
	// Floor gives the request that the plan command makes of Inputs and some flags for settings.
	// Going the same way is what makes the command line repeat the plan.
	Floor func(flags []string) (planner.Request, error)
	// Datum is the frame's, or nil.
	Datum *earth.Datum
	// Parameters are the node's that stand for Inputs.
	Parameters settings.Table
}

// desk is safe for concurrent use.
type desk struct {
	setup Setup
	stage web.Stage
	// defaults are the options with no flags given.
	defaults planner.Options
	// turn lets one plan or rehearsal run at a time, however fast the page asks.
	turn chan struct{}
	life context.Context

	mutex sync.Mutex
	draft Draft
	// floor is that of the draft's settings, and request all that the draft asks for.
	floor, request planner.Request
	// result is the request's final plan, or nil. stale ends when the request changes.
	result *planner.Result
	stale  context.Context
	expire context.CancelFunc

	film          web.Film
	films         int
	stopRehearsal context.CancelFunc
}

// Open puts a draft on a server's page. Planning stops when ctx ends.
func Open(ctx context.Context, server *web.Server, setup Setup, draft Draft) error {
	d, err := newDesk(ctx, server, setup, draft)
	if err != nil {
		return err
	}
	web.Action(server, "edit", ignoringContext(d.edit))
	web.Action(server, "find-rooms", ignoringContext(d.findRooms))
	web.Action(server, "split-room", ignoringContext(d.splitRoom))
	web.Action(server, "merge-rooms", ignoringContext(d.mergeRooms))
	web.Action(server, "rehearse", ignoringContext(d.rehearse))
	server.Files(d.file)
	return nil
}

func ignoringContext[T, R any](act func(T) (R, error)) func(context.Context, T) (R, error) {
	return func(_ context.Context, request T) (R, error) { return act(request) }
}

func newDesk(ctx context.Context, stage web.Stage, setup Setup, draft Draft) (*desk, error) {
	bare, err := setup.Floor(nil)
	if err != nil {
		return nil, err
	}
	d := &desk{setup: setup, stage: stage, defaults: bare.Options, turn: make(chan struct{}, 1), life: ctx, expire: func() {}, stopRehearsal: func() {}}
	d.floor = bare
	web.ShowTitle(stage, web.Planning, setup.Title)
	_, err = d.change(func(first *Draft) error { *first = draft; return nil })
	return d, err
}

// change lets alter work on a copy of the draft, whose lists it must replace and not write to, and adopts that if it is sound.
func (d *desk) change(alter func(*Draft) error) (Draft, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	draft, floor, isFirst := d.draft, d.floor, d.stale == nil
	if err := alter(&draft); err != nil {
		return Draft{}, err
	}
	err := draft.tidy(d.defaults)
	if err != nil {
		return Draft{}, err
	}
	reread := !slices.Equal(draft.flags(), d.draft.flags())
	if reread {
		if floor, err = d.setup.Floor(draft.flags()); err != nil {
			return Draft{}, err
		}
	}
	if reread || isFirst {
		web.ShowFloor(d.stage, web.LayersOf(floor), floor.Options)
		web.ShowAreas(d.stage, web.LayersOf(floor))
		web.ShowBody(d.stage, floor.Options)
		d.stage.Set("controls", controls(floor.Options))
	}
	if isFirst || !reflect.DeepEqual(draft, d.draft) {
		d.startPlanning(draft.over(floor))
	}
	draft.Revision++
	d.draft, d.floor = draft, floor
	d.stage.Set("draft", draft)
	return draft, nil
}

// work is how the planning stands.
type work struct {
	// Stage is "quick" or "better" while the planner runs, and "done" once there is a final plan.
	Stage    string  `json:"stage"`
	Progress float64 `json:"progress"`
	Error    string  `json:"error,omitempty"`
	// Robot is the one at fault, if any.
	Robot string `json:"robot,omitempty"`
}

func (d *desk) startPlanning(request planner.Request) {
	d.expire()
	d.stale, d.expire = context.WithCancel(d.life)
	d.request, d.result, d.film = request, nil, nil
	web.ShowFilm(d.stage, 0)
	d.stage.Set(partRehearsal, rehearsal{Failures: []Failure{}})
	if len(request.Robots) == 0 {
		web.ShowPlan(d.stage, nil, request.Options)
		d.stage.Set("work", work{})
		return
	}
	d.stage.Set("work", work{Stage: "quick"})
	d.inTurn(d.stale, func(ctx context.Context) {
		if request.Effort == planner.EffortDefault || request.Effort == planner.EffortBest {
			quick := request
			quick.Effort = planner.EffortFast
			if !d.plan(ctx, quick, "quick", "better") {
				return
			}
		}
		d.plan(ctx, request, "better", "done")
	})
}

func (d *desk) inTurn(ctx context.Context, task func(context.Context)) {
	go func() {
		select {
		case d.turn <- struct{}{}:
			defer func() { <-d.turn }()
			task(ctx)
		case <-ctx.Done():
		}
	}()
}

// unless shows something, unless the work that it comes from has been dropped.
func (d *desk) unless(dropped context.Context, show func()) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if dropped.Err() == nil {
		show()
	}
}

func (d *desk) plan(ctx context.Context, request planner.Request, during, after string) (ok bool) {
	request.Progress = func(done float64) {
		d.unless(ctx, func() { d.stage.Set("work", work{Stage: during, Progress: percentStep(done)}) })
	}
	result, err := planner.Plan(ctx, request)
	d.unless(ctx, func() {
		web.ShowPlan(d.stage, result, request.Options)
		state := work{Stage: after}
		if err != nil {
			state = work{Error: err.Error()}
		} else if after == "done" {
			d.result = result
		}
		if fault, isRobots := errors.AsType[*planner.RobotError](err); isRobots {
			state.Robot = fault.Name
		}
		d.stage.Set("work", state)
	})
	return err == nil
}

// percentStep keeps progress to a hundred changes.
func percentStep(share float64) float64 { return math.Floor(100*min(share, 1)) / 100 }
