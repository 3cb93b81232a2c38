// Package swept remembers the floor that has been swept, whatever becomes of the map.
package swept

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/survey"
	"github.com/fleetcover/fleetcover/planner"
)

const tileSide = 64

type (
	tileKey struct{ X, Y int32 }
	tile    [tileSide]uint64
)

// Layer is a set of pixels on a lattice without bounds. The zero value is empty.
type Layer struct {
	// Resolution and Origin fix the lattice, as they do for a map.
	Resolution float64
	Origin     planner.Pose
	tiles      map[tileKey]*tile
}

func (l *Layer) lattice() *planner.Grid {
	return &planner.Grid{Resolution: l.Resolution, Origin: l.Origin}
}

func keyOf(p raster.Pixel) tileKey { return tileKey{int32(p.X >> 6), int32(p.Y >> 6)} }

func (l *Layer) add(p raster.Pixel) {
	t := l.tiles[keyOf(p)]
	if t == nil {
		t = new(tile)
		l.tiles[keyOf(p)] = t
	}
	t[p.Y&(tileSide-1)] |= 1 << (p.X & (tileSide - 1))
}

// on samples the layer at a grid's pixel centres.
func (l *Layer) on(g *planner.Grid) *raster.Mask {
	if len(l.tiles) == 0 {
		return raster.NewMask(g.Width, g.Height)
	}
	key, t := tileKey{}, l.tiles[tileKey{}]
	return survey.Sample(l.lattice(), g, func(p raster.Pixel) bool {
		if keyOf(p) != key {
			key, t = keyOf(p), l.tiles[keyOf(p)]
		}
		return t != nil && t[p.Y&(tileSide-1)]>>(p.X&(tileSide-1))&1 != 0
	})
}

type storedTile struct {
	Key  tileKey
	Rows tile
}

// Pack gives the pixels as a zlib stream of tiles. A tile is its column and row as int32 and then
// 64 rows as uint64, all little endian; bit x of row y is pixel (64 column + x, 64 row + y).
func (l *Layer) Pack() []byte {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	order := func(a, b tileKey) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) }
	for _, key := range slices.SortedFunc(maps.Keys(l.tiles), order) {
		// Writing to memory cannot fail.
		_ = binary.Write(w, binary.LittleEndian, []int32{key.X, key.Y})
		_ = binary.Write(w, binary.LittleEndian, l.tiles[key][:])
	}
	w.Close()
	return packed.Bytes()
}

// Unpack replaces the pixels with those from Pack.
func (l *Layer) Unpack(packed []byte) error {
	const maxTiles = 1 << 18
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	l.tiles = map[tileKey]*tile{}
	for range maxTiles {
		var stored storedTile
		switch err := binary.Read(r, binary.LittleEndian, &stored); {
		case errors.Is(err, io.EOF):
			if len(l.tiles) > 0 && !(l.Resolution > 0) {
				return errors.New("the pixels have no size")
			}
			return nil
		case err != nil:
			return err
		}
		l.tiles[stored.Key] = &stored.Rows
	}
	return errors.New("there are more pixels than any map has")
}

// Record is the swept floor. It keeps every mark on the lattice of the first map that was swept on,
// so that a map which keeps shifting, shrinking or growing neither smears nor loses any.
// The zero value is empty.
type Record struct {
	// Version goes up with every change.
	Version int

	layer Layer
	grid  *planner.Grid
	view  *raster.Mask
}

// Restore replaces the record's content. The zero Layer clears it.
func (r *Record) Restore(layer Layer) {
	r.layer = layer
	r.Version++
	if r.grid != nil {
		r.view = r.layer.on(r.grid)
	}
}

// Snapshot is a copy of the record's content.
func (r *Record) Snapshot() Layer {
	layer := r.layer
	layer.tiles = make(map[tileKey]*tile, len(r.layer.tiles))
	for key, t := range r.layer.tiles {
		layer.tiles[key] = new(*t)
	}
	return layer
}

// SetMap names the map that the robots now drive on.
func (r *Record) SetMap(g *planner.Grid) {
	if r.grid == nil || !survey.SameShape(r.grid, g) {
		r.view = r.layer.on(g)
		r.Version++
	}
	r.grid = g
}

// On gives the swept pixels of a grid, as a mask that the caller may keep. SetMap must have been called.
func (r *Record) On(g *planner.Grid) *raster.Mask {
	if survey.SameShape(r.grid, g) {
		return r.view.Clone()
	}
	return r.layer.on(g)
}

// Sweep marks the free floor under a tool that goes from a to b. SetMap must have been called.
func (r *Record) Sweep(a, b orb.Point, options planner.Options) {
	g, before := r.grid, r.Version
	isFloor := func(p raster.Pixel) bool {
		return r.view.InBounds(p) && survey.IsFloor(g.Data[r.view.Index(p)], options)
	}
	for span := range survey.ToolStroke(g, a, b, options.ToolWidth).Spans(g.Height) {
		for x := max(span.From, 0); x < min(span.To, g.Width); x++ {
			if p := (raster.Pixel{X: x, Y: span.Y}); !r.view.Has(p) && isFloor(p) {
				r.view.Add(p)
				r.remember(p)
				r.Version = before + 1
			}
		}
	}
}

// remember adds to the layer its pixels whose centres lie in a pixel of the map.
func (r *Record) remember(p raster.Pixel) {
	g, l := r.grid, &r.layer
	if len(l.tiles) == 0 {
		*l = Layer{g.Resolution, g.Origin, map[tileKey]*tile{}}
	}
	if l.Resolution == g.Resolution && l.Origin == g.Origin {
		l.add(p)
		return
	}
	centre, back := survey.Project(g, l.lattice()).Of(p), survey.Project(l.lattice(), g)
	// The cap bounds the work when a map is absurdly coarser than the first.
	reach := int(math.Ceil(min(g.Resolution/l.Resolution, tileSide)))
	for y := centre.Y - reach; y <= centre.Y+reach; y++ {
		for x := centre.X - reach; x <= centre.X+reach; x++ {
			if q := (raster.Pixel{X: x, Y: y}); back.Of(q) == p {
				l.add(q)
			}
		}
	}
}
