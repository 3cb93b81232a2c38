package raster

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math"
	"math/bits"
	"slices"
)

const tileSide = 64

type (
	tileKey struct{ X, Y int32 }
	tile    [tileSide]uint64
)

func keyOf(p Pixel) tileKey { return tileKey{int32(p.X >> 6), int32(p.Y >> 6)} }

// Layer is a set of places that outlives any map. It keeps them on an unbounded lattice of the first pixels added,
// so that a map which keeps shifting, shrinking or growing neither smears nor loses any. The zero value is empty.
type Layer struct {
	// Lattice has no width or height.
	Lattice Placement
	tiles   map[tileKey]*tile
	// view is the layer on the placement last asked for.
	view   *Mask
	viewOn Placement
}

// Empty says that nothing has been added.
func (l *Layer) Empty() bool { return len(l.tiles) == 0 }

// Area is in square metres.
func (l *Layer) Area() float64 {
	pixels := 0
	for _, t := range l.tiles {
		for _, row := range t {
			pixels += bits.OnesCount64(row)
		}
	}
	return l.Lattice.AreaOf(pixels)
}

// On gives the layer's pixels on a placement. The mask belongs to the layer, and changes with it.
func (l *Layer) On(p Placement) *Mask {
	if l.view != nil && l.viewOn == p {
		return l.view
	}
	if l.view, l.viewOn = p.NewMask(), p; !l.Empty() {
		key, t := tileKey{}, l.tiles[tileKey{}]
		l.view = p.sample(l.Lattice, func(q Pixel) bool {
			if keyOf(q) != key {
				key, t = keyOf(q), l.tiles[keyOf(q)]
			}
			return t != nil && t[q.Y&(tileSide-1)]>>(q.X&(tileSide-1))&1 != 0
		})
	}
	return l.view
}

// Add puts in a mask's pixels, and says whether any was new.
func (l *Layer) Add(p Placement, m *Mask) (grew bool) {
	for span := range m.Without(l.On(p)).Spans() {
		l.AddSpan(p, span)
		grew = true
	}
	return grew
}

// AddSpan puts in pixels of a placement, which must be within its bounds.
func (l *Layer) AddSpan(p Placement, s Span) {
	l.On(p).AddSpan(s)
	lattice := Placement{Resolution: p.Resolution, Origin: p.Origin}
	if l.Empty() {
		l.Lattice, l.tiles = lattice, map[tileKey]*tile{}
	}
	if l.Lattice == lattice {
		l.set(s)
		return
	}
	onto, back := p.Onto(l.Lattice), l.Lattice.Onto(p)
	// The cap bounds the work when a map is absurdly coarser than the first.
	reach := int(math.Ceil(min(p.Resolution/l.Lattice.Resolution, tileSide)))
	for pixel := (Pixel{s.From, s.Y}); pixel.X < s.To; pixel.X++ {
		centre := onto(pixel)
		for y := centre.Y - reach; y <= centre.Y+reach; y++ {
			for x := centre.X - reach; x <= centre.X+reach; x++ {
				if back(Pixel{x, y}) == pixel {
					l.set(Span{y, x, x + 1})
				}
			}
		}
	}
}

// set takes a span of the lattice.
func (l *Layer) set(s Span) {
	for x := s.From; x < s.To; x = (x | (tileSide - 1)) + 1 {
		key := keyOf(Pixel{x, s.Y})
		if l.tiles[key] == nil {
			l.tiles[key] = new(tile)
		}
		l.tiles[key][s.Y&(tileSide-1)] |= ^uint64(0) >> (tileSide - min(s.To-x, tileSide)) << (x & (tileSide - 1))
	}
}

// Clone is a copy of the layer.
func (l *Layer) Clone() Layer {
	clone := Layer{Lattice: l.Lattice, tiles: make(map[tileKey]*tile, len(l.tiles))}
	for key, t := range l.tiles {
		clone.tiles[key] = new(*t)
	}
	return clone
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
	l.tiles, l.view = map[tileKey]*tile{}, nil
	for range maxTiles {
		var stored storedTile
		switch err := binary.Read(r, binary.LittleEndian, &stored); {
		case errors.Is(err, io.EOF):
			if len(l.tiles) > 0 && !(l.Lattice.Resolution > 0) {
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
