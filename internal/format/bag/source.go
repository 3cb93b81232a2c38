package bag

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
)

// bufferSize lets a block stay in the processor's cache from reading to checksumming.
const bufferSize = 128 << 10

// errCut means that the input ended inside a record.
var errCut = io.ErrUnexpectedEOF

// source is a byte stream that knows its place and the checksum of what has passed.
type source struct {
	in     *bufio.Reader
	offset int64
	crc    uint32
	taken  []byte
}

func newSource(r io.Reader) *source {
	return &source{in: bufio.NewReaderSize(r, bufferSize)}
}

func (s *source) reset(r io.Reader) {
	s.in.Reset(r)
	s.offset, s.crc = 0, 0
}

func (s *source) passed(b []byte) {
	s.offset += int64(len(b))
	s.crc = crc32.Update(s.crc, crc32.IEEETable, b)
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.in.Read(p)
	s.passed(p[:n])
	return n, err
}

// more reports whether another byte follows.
func (s *source) more() (bool, error) {
	_, err := s.in.Peek(1)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil, err
}

// take returns the next n bytes, which are valid until the next take.
// Memory grows with the bytes that arrive, never with the size declared.
func (s *source) take(n int64) ([]byte, error) {
	s.taken = s.taken[:0]
	err := s.consume(n, func(block []byte) {
		if have := len(s.taken); have+len(block) > cap(s.taken) {
			s.taken = slices.Grow(s.taken, min(max(have, len(block)), int(n)-have))
		}
		s.taken = append(s.taken, block...)
	})
	return s.taken, err
}

func (s *source) skip(n int64) error {
	return s.consume(n, func([]byte) {})
}

func (s *source) consume(n int64, use func([]byte)) error {
	for n > 0 {
		if more, err := s.more(); err != nil {
			return err
		} else if !more {
			return errCut
		}
		// Neither call can fail for bytes that are buffered.
		block, _ := s.in.Peek(int(min(n, int64(s.in.Buffered()))))
		s.passed(block)
		use(block)
		_, _ = s.in.Discard(len(block))
		n -= int64(len(block))
	}
	return nil
}

// takeFields is take for bytes that hold little-endian fields.
func (s *source) takeFields(n int64) (*fields, error) {
	b, err := s.take(n)
	return &fields{rest: b}, err
}

// fields reads little-endian values off a slice. Past its end it gives zeros and sets short.
type fields struct {
	rest  []byte
	short bool
}

func (f *fields) bytes(n uint64) []byte {
	if n > uint64(len(f.rest)) {
		f.rest, f.short = nil, true
		return nil
	}
	b := f.rest[:n]
	f.rest = f.rest[n:]
	return b
}

func (f *fields) uint(size uint64) uint64 {
	var padded [8]byte
	copy(padded[:], f.bytes(size))
	return binary.LittleEndian.Uint64(padded[:])
}

// counted reads a 32-bit length and that many bytes.
func (f *fields) counted() []byte {
	return f.bytes(f.uint(4))
}
