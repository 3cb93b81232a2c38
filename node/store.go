package node

import (
	"maps"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/node/internal/statefile"
)

// savePeriod bounds what a crash can lose.
const savePeriod = time.Second

// store keeps the state file up to date.
type store struct {
	file *statefile.File
	// docks outlive their robots' membership of the fleet.
	docks map[string]orb.Point
	// changes counts those to the docks and the zone.
	changes int

	saved   stateVersion
	savedAt time.Duration
	saving  *task[error]
}

type stateVersion struct {
	swept, changes int
	paused         bool
}

func (m *Mission) stateVersion() stateVersion {
	return stateVersion{m.swept.Version, m.store.changes, m.paused}
}

func (m *Mission) openStore() error {
	m.store.docks = map[string]orb.Point{}
	if m.settings.StateFile == "" {
		return nil
	}
	file, err := statefile.Open(m.settings.StateFile)
	if err != nil {
		return err
	}
	for _, line := range file.Damage {
		m.host.Log(levelError, line)
	}
	if state := file.State; state != nil {
		m.swept.Restore(state.Swept)
		maps.Copy(m.store.docks, state.Docks)
		m.floor.zone, m.paused = state.Zone, state.Paused
		m.infof("taking up the job saved in %s; the reset command starts it afresh", file.Path)
		if m.paused {
			m.infof("the job was paused and stays so until the resume command")
		}
	}
	m.store.file, m.store.saved = file, m.stateVersion()
	return nil
}

func (m *Mission) state() statefile.State {
	return statefile.State{Swept: m.swept.Snapshot(), Docks: maps.Clone(m.store.docks), Zone: m.floor.zone, Paused: m.paused}
}

// keepState saves in the background, one write at a time.
func (m *Mission) keepState() {
	s := &m.store
	if s.saving.isDone() {
		m.collectSave()
	}
	if s.file == nil || s.saving != nil || s.saved == m.stateVersion() || m.clock.steady()-s.savedAt < savePeriod {
		return
	}
	file, state := s.file, m.state()
	s.saved, s.savedAt = m.stateVersion(), m.clock.steady()
	s.saving = start(m.host, func() error { return file.Save(state) })
}

func (m *Mission) collectSave() {
	s := &m.store
	if err := s.saving.result; err != nil {
		m.complain(levelError, "state", err.Error())
		s.changes++
	}
	s.saving = nil
}

func (m *Mission) closeStore() {
	s := &m.store
	if s.saving != nil {
		<-s.saving.done
		m.collectSave()
	}
	if s.file != nil && s.saved != m.stateVersion() {
		if err := s.file.Save(m.state()); err != nil {
			m.host.Log(levelError, err.Error())
		}
	}
}
