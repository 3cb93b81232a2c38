// Package statefile stores what a mission must not lose in a crash. docs/node.md describes the format.
package statefile

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/base/atomicfile"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/node/internal/job"
	"github.com/fleetcover/fleetcover/node/internal/world"
)

const (
	format = 1
	// spareSuffix names the file that stands in for a damaged one.
	spareSuffix = ".recovered"
	maxBytes    = 256 << 20
)

// State is the content of a file. Places are in metres in the map's frame.
type State struct {
	Account floor.Account
	// Docks are by robot's name.
	Docks  map[string]orb.Point
	Zone   orb.Ring
	Paused bool
	Passes job.Passes
	Order  *world.Order
}

type envelope struct {
	Format int             `json:"format"`
	SHA256 string          `json:"sha256"`
	State  json.RawMessage `json:"state"`
}

type body struct {
	Docks  map[string]orb.Point `json:"docks"`
	Zone   orb.Ring             `json:"zone,omitempty"`
	Paused bool                 `json:"paused"`
	lattice
	Swept []byte `json:"swept"`
	// Files of the first release lack these.
	Job      layer        `json:"job"`
	Promised layer        `json:"promised"`
	Passes   job.Passes   `json:"passes,omitzero"`
	Order    *world.Order `json:"order,omitempty"`
}

type lattice struct {
	Resolution float64    `json:"resolution"`
	Origin     [3]float64 `json:"origin"`
}

type layer struct {
	lattice
	Pixels []byte `json:"pixels"`
}

func pack(l *raster.Layer) layer {
	origin := l.Lattice.Origin
	return layer{lattice{l.Lattice.Resolution, [3]float64{origin.X, origin.Y, origin.Yaw}}, l.Pack()}
}

func (l layer) unpack(into *raster.Layer) error {
	if l.Pixels == nil {
		return nil
	}
	into.Lattice = raster.Placement{Resolution: l.Resolution, Origin: raster.Pose{X: l.Origin[0], Y: l.Origin[1], Yaw: l.Origin[2]}}
	return into.Unpack(l.Pixels)
}

// File is where a state is kept.
type File struct {
	// Path is the file that Save writes.
	Path string
	// State is what was found there, or nil.
	State *State
	// Damage holds a line for each file that could not be read and so is left as it is.
	Damage []string
}

// Open reads the state at path, if there is one. A file that cannot be read is never written to:
// its name with ".recovered" added takes its place, now and at later starts.
func Open(path string) (*File, error) {
	file := &File{Path: path}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("the state file %s is not a plain file; name one", path)
	}
	for range 8 {
		state, err := load(file.Path)
		spare := file.Path + spareSuffix
		if errors.Is(err, fs.ErrNotExist) {
			if _, err := os.Stat(spare); err == nil {
				// The user has taken the damaged file away.
				file.Path = spare
				continue
			}
			err = nil
		}
		if err == nil {
			file.State = state
			return file, atomicfile.Check(file.Path)
		}
		file.Damage = append(file.Damage, fmt.Sprintf("cannot use the state file %s: %v; it is kept as it is, and %s takes its place", file.Path, err, spare))
		file.Path = spare
	}
	return nil, fmt.Errorf("neither the state file %s nor its stand-ins can be read; move them away or name another file", path)
}

func load(path string) (*State, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", maxBytes>>20)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var outer envelope
	if err := json.Unmarshal(content, &outer); err != nil || outer.Format == 0 {
		return nil, errors.New("it is damaged, or not a state file")
	}
	if outer.Format != format {
		return nil, fmt.Errorf("it has format %d and this version reads format %d", outer.Format, format)
	}
	var compact bytes.Buffer
	if json.Compact(&compact, outer.State) != nil || checksum(compact.Bytes()) != outer.SHA256 {
		return nil, errors.New("it is damaged: the checksum is wrong")
	}
	var b body
	if err := json.Unmarshal(outer.State, &b); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	state := &State{Docks: b.Docks, Zone: b.Zone, Paused: b.Paused, Passes: b.Passes, Order: b.Order}
	state.Passes.Done = max(state.Passes.Done, 0)
	a := &state.Account
	swept := layer{b.lattice, b.Swept}
	if err := cmp.Or(swept.unpack(&a.Swept), b.Job.unpack(&a.Job), b.Promised.unpack(&a.Promised)); err != nil {
		return nil, fmt.Errorf("its swept floor is damaged: %w", err)
	}
	return state, nil
}

// Save replaces the file atomically.
func (f *File) Save(state State) error {
	a, swept := &state.Account, pack(&state.Account.Swept)
	inner, err := json.Marshal(body{state.Docks, state.Zone, state.Paused, swept.lattice, swept.Pixels, pack(&a.Job), pack(&a.Promised), state.Passes, state.Order})
	if err != nil {
		return err
	}
	content, err := json.Marshal(envelope{format, checksum(inner), inner})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(f.Path, append(content, '\n'))
}

func checksum(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}
