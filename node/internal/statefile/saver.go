package statefile

import (
	"maps"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node/internal/env"
)

// savePeriod bounds what a crash can lose.
const savePeriod = time.Second

// Saver keeps the state file up to date. A nil Saver, for a mission without one, does nothing.
type Saver struct {
	env     *env.Env
	file    *File
	saved   *State
	savedAt time.Duration
	saving  *env.Task[error]
}

// Resume opens the file that the settings name, if any, and gives what it holds.
func Resume(e *env.Env) (*Saver, State, error) {
	if e.Settings.StateFile == "" {
		return nil, State{Paused: e.Settings.AwaitJob}, nil
	}
	file, err := Open(e.Settings.StateFile)
	if err != nil {
		return nil, State{}, err
	}
	for _, line := range file.Damage {
		e.Log(env.Error, line)
	}
	state := State{Docks: map[string]orb.Point{}, Paused: e.Settings.AwaitJob}
	if file.State != nil {
		state = *file.State
		if e.Infof("taking up the job saved in %s; the reset command starts it afresh", file.Path); state.Paused {
			e.Infof("the job was paused and stays so until the resume command")
		}
	}
	return &Saver{env: e, file: file, saved: state.clone()}, state, nil
}

func (s State) clone() *State {
	return &State{s.Account.Clone(), maps.Clone(s.Docks), s.Zone, s.Paused, s.Passes, s.Order}
}

func (s *Saver) hasSaved(state State) bool {
	saved := s.saved
	return saved != nil && saved.Account.Version == state.Account.Version && saved.Paused == state.Paused && saved.Order == state.Order &&
		maps.Equal(saved.Docks, state.Docks) && slices.Equal(saved.Zone, state.Zone)
}

// Tick saves a changed state in the background, one write at a time.
func (s *Saver) Tick(state State) {
	if s == nil {
		return
	}
	if s.saving.Done() {
		s.collect()
	}
	if s.saving == nil && s.env.Steady()-s.savedAt >= savePeriod && !s.hasSaved(state) {
		copied := state.clone()
		s.saved, s.savedAt = copied, s.env.Steady()
		s.saving = env.Start(s.env, func() error { return s.file.Save(*copied) })
	}
}

func (s *Saver) collect() {
	if err := s.saving.Result; err != nil {
		s.env.Throttled(env.Error, "state", "%v", err)
		s.saved = nil
	}
	s.saving = nil
}

// Close saves the last state before it returns.
func (s *Saver) Close(state State) {
	if s == nil {
		return
	}
	if s.saving != nil {
		s.saving.Wait()
		s.collect()
	}
	if !s.hasSaved(state) {
		if err := s.file.Save(state); err != nil {
			s.env.Log(env.Error, err.Error())
		}
	}
}
