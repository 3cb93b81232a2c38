package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"sync"
)

// Stage takes what the page is to show, as named parts. static/js/parts.d.ts gives the shape of each.
type Stage interface {
	// Set replaces a part.
	Set(part string, value any)
	// Add appends a piece to a part that has been set.
	Add(part string, value any)
}

// encode gives a piece of a part as one line of JSON. A value that JSON cannot hold leaves the part empty.
func encode(part string, value any, adds bool) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		data = []byte("null")
	}
	return fmt.Appendf(nil, `{"part":%q,"adds":%t,"data":%s}`+"\n", part, adds, data)
}

// Scene is the present state of every part, encoded once for all viewers. Its methods may be called from any
// goroutine and never wait for a viewer: one that falls behind skips to the present.
type Scene struct {
	mutex   sync.Mutex
	parts   map[string][]piece
	version uint64
	// changed is closed at the next change.
	changed chan struct{}
}

type piece struct {
	version uint64
	line    []byte
}

// NewScene has no parts.
func NewScene() *Scene { return &Scene{parts: map[string][]piece{}, changed: make(chan struct{})} }

// Set tells the viewers nothing if the part is as it was.
func (s *Scene) Set(part string, value any) { s.put(part, encode(part, value, false), false) }

// Add is part of Stage.
func (s *Scene) Add(part string, value any) { s.put(part, encode(part, value, true), true) }

func (s *Scene) put(part string, line []byte, adds bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	pieces := s.parts[part]
	if !adds {
		if len(pieces) == 1 && slices.Equal(pieces[0].line, line) {
			return
		}
		pieces = nil
	}
	s.version++
	s.parts[part] = append(pieces, piece{s.version, line})
	close(s.changed)
	s.changed = make(chan struct{})
}

// since gives the pieces that are newer than a version, oldest first, and a channel that closes when there are more.
func (s *Scene) since(version uint64) (news []piece, changed <-chan struct{}) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, pieces := range s.parts {
		first, _ := slices.BinarySearchFunc(pieces, version+1, func(p piece, v uint64) int { return cmp.Compare(p.version, v) })
		news = append(news, pieces[first:]...)
	}
	slices.SortFunc(news, func(a, b piece) int { return cmp.Compare(a.version, b.version) })
	return news, s.changed
}
