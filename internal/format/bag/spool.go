package bag

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/klauspost/compress/s2"
)

const (
	// spoolMemory is how many bytes of messages wait in memory before they go to the temporary file.
	spoolMemory = 16 << 20
	// entryOverhead is the memory that an entry takes beside its payload.
	entryOverhead = 40
	// entryHeadSize is the size in the file of an entry's time, topic and length.
	entryHeadSize = 16
	runBlockSize  = 64 << 10
)

type entry struct {
	time  int64
	topic int
	data  []byte
}

// spool sorts messages by time in bounded memory. What exceeds the limit goes to a temporary file as sorted
// runs, compressed because a map that is republished for hours would otherwise fill the disk.
type spool struct {
	limit   int
	pending []entry
	size    int
	file    *os.File
	runs    []run
}

// run is a stretch of the file that holds entries in time order.
type run struct {
	earliest, offset, size int64
}

// add keeps a copy of e.
func (s *spool) add(e entry) error {
	e.data = slices.Clone(e.data)
	s.pending = append(s.pending, e)
	if s.size += len(e.data) + entryOverhead; s.size > s.limit {
		return s.spill()
	}
	return nil
}

func (s *spool) sortPending() {
	slices.SortStableFunc(s.pending, func(a, b entry) int { return cmp.Compare(a.time, b.time) })
}

func (s *spool) spill() error {
	if len(s.pending) == 0 {
		return nil
	}
	s.sortPending()
	if err := s.writeRun(); err != nil {
		return scratchError(err)
	}
	clear(s.pending)
	s.pending, s.size = s.pending[:0], 0
	return nil
}

func scratchError(err error) error {
	return fmt.Errorf("temporary file: %w; set TMPDIR to a folder with free space", err)
}

func (s *spool) writeRun() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "fleetcover-*.spool"); err != nil {
			return err
		}
		// Where an open file can be unlinked, even a kill leaves nothing behind; elsewhere close removes it.
		_ = os.Remove(s.file.Name())
	}
	start, err := s.file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	out := s2.NewWriter(s.file, s2.WriterConcurrency(1), s2.WriterBlockSize(runBlockSize))
	var head []byte
	for _, e := range s.pending {
		head = binary.LittleEndian.AppendUint64(head[:0], uint64(e.time))
		head = binary.LittleEndian.AppendUint32(head, uint32(e.topic))
		head = binary.LittleEndian.AppendUint32(head, uint32(len(e.data)))
		// The writer holds its first error for Close.
		_, _ = out.Write(head)
		_, _ = out.Write(e.data)
	}
	if err := out.Close(); err != nil {
		return err
	}
	end, err := s.file.Seek(0, io.SeekCurrent)
	s.runs = append(s.runs, run{s.pending[0].time, start, end - start})
	return err
}

// each visits the entries in time order, ties in the order added, until visit returns false.
func (s *spool) each(visit func(entry) bool) error {
	if s.file == nil {
		s.sortPending()
		for _, e := range s.pending {
			if !visit(e) {
				break
			}
		}
		return nil
	}
	if err := s.spill(); err != nil {
		return err
	}
	cursors := make(cursorHeap, len(s.runs))
	for i, r := range s.runs {
		cursors[i] = &cursor{run: r, head: entry{time: r.earliest}}
	}
	heap.Init(&cursors)
	for len(cursors) > 0 {
		// A run is opened only when its time comes, so few are open at once.
		c := cursors[0]
		if c.in == nil {
			packed := io.NewSectionReader(s.file, c.offset, c.size)
			c.in = bufio.NewReader(s2.NewReader(packed, s2.ReaderMaxBlockSize(runBlockSize)))
		} else if !visit(c.head) {
			break
		}
		if err := c.advance(); errors.Is(err, io.EOF) {
			heap.Pop(&cursors)
		} else if err != nil {
			return scratchError(err)
		} else {
			heap.Fix(&cursors, 0)
		}
	}
	return nil
}

func (s *spool) close() error {
	s.pending = nil
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	_ = os.Remove(s.file.Name())
	s.file = nil
	return err
}

// cursor is a place in a run.
type cursor struct {
	run
	in   *bufio.Reader
	head entry
}

func (c *cursor) advance() error {
	var raw [entryHeadSize]byte
	if _, err := io.ReadFull(c.in, raw[:]); err != nil {
		return err
	}
	head := fields{rest: raw[:]}
	c.head.time, c.head.topic = int64(head.uint(8)), int(head.uint(4))
	size := int(head.uint(4))
	c.head.data = slices.Grow(c.head.data[:0], size)[:size]
	_, err := io.ReadFull(c.in, c.head.data)
	return err
}

type cursorHeap []*cursor

func (h cursorHeap) Len() int      { return len(h) }
func (h cursorHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *cursorHeap) Push(c any)   { *h = append(*h, c.(*cursor)) }

func (h cursorHeap) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].head.time, h[j].head.time), cmp.Compare(h[i].offset, h[j].offset)) < 0
}

func (h *cursorHeap) Pop() any {
	last := len(*h) - 1
	c := (*h)[last]
	*h = slices.Delete(*h, last, last+1)
	return c
}
