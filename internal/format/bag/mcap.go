package bag

import (
	"errors"
	"fmt"
	"io"
	"math"
)

const mcapMagic = "\x89MCAP0\r\n"

// MCAP opcodes.
const (
	opHeader        = 0x01
	opFooter        = 0x02
	opSchema        = 0x03
	opChannel       = 0x04
	opMessage       = 0x05
	opChunk         = 0x06
	opMessageIndex  = 0x07
	opChunkIndex    = 0x08
	opStatistics    = 0x0b
	opSummaryOffset = 0x0e
	opDataEnd       = 0x0f
)

// Sizes in bytes of the fixed fields that begin a record or its body.
const (
	mcapPrefixSize  = 9
	mcapMessageSize = 22
	mcapChunkSize   = 32
	mcapFooterSize  = 20
)

type mcapReader struct {
	*collector
	schemas  map[uint64]string
	channels map[uint64]*channel
	// inSummary is set after the DataEnd record, and finished after the footer.
	inSummary, finished bool
}

// readMCAP reads an MCAP file from its first byte.
func (c *collector) readMCAP(r io.Reader) error {
	tail := &tailReader{Reader: r}
	in := newSource(tail)
	m := &mcapReader{collector: c, schemas: map[uint64]string{}, channels: map[uint64]*channel{}}
	var start int64
	err := in.skip(int64(len(mcapMagic)))
	for err == nil && !m.finished {
		start = in.offset
		err = m.fileRecord(in)
	}
	if errors.Is(err, errCut) {
		if in.offset <= int64(len(mcapMagic)) || !endsWithMagic(in, tail) {
			c.warnCut(in.offset)
			return nil
		}
		err = damaged("its opcode or length is wrong, though the file is complete")
	}
	if err != nil {
		return fmt.Errorf("record at byte %d: %w", start, err)
	}
	return nil
}

// endsWithMagic reads to the end, and reports whether the closing magic is there.
func endsWithMagic(in *source, tail *tailReader) bool {
	_, err := io.Copy(io.Discard, in.in)
	return err == nil && string(tail.last[:]) == mcapMagic
}

// tailReader remembers the last bytes read.
type tailReader struct {
	io.Reader
	last [len(mcapMagic)]byte
}

func (t *tailReader) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	fresh := min(n, len(t.last))
	copy(t.last[:], t.last[fresh:])
	copy(t.last[len(t.last)-fresh:], p[n-fresh:n])
	return n, err
}

func mcapPrefix(in *source) (op byte, size int64, err error) {
	prefix, err := in.takeFields(mcapPrefixSize)
	if err != nil {
		return 0, 0, err
	}
	op, declared := byte(prefix.uint(1)), prefix.uint(8)
	if op == 0 {
		// No record has this opcode, but a power cut leaves zeros where data was yet to be written.
		return 0, 0, errCut
	}
	return op, int64(declared), checkSize(declared)
}

func (m *mcapReader) fileRecord(in *source) error {
	crcBefore := in.crc
	op, size, err := mcapPrefix(in)
	if err != nil {
		return err
	}
	switch op {
	case opChunk:
		return m.chunk(in, size)
	case opDataEnd:
		body, err := in.takeFields(size)
		if err != nil {
			return err
		}
		in.crc, m.inSummary = 0, true
		return checkCRC("the data before it", uint32(body.uint(4)), crcBefore)
	case opFooter:
		return m.footer(in)
	}
	return m.content(in, op, size)
}

func (m *mcapReader) footer(in *source) error {
	if err := in.skip(mcapFooterSize - 4); err != nil {
		return err
	}
	computed := in.crc
	end, err := in.takeFields(4 + int64(len(mcapMagic)))
	if err != nil {
		return err
	}
	stored := uint32(end.uint(4))
	if string(end.rest) != mcapMagic {
		return damaged("a footer without the closing magic")
	}
	m.finished = true
	if !m.inSummary {
		m.warn("%s has no DataEnd record, so only its chunks could be checked for damage", m.file)
		return nil
	}
	return checkCRC("the summary", stored, computed)
}

func checkCRC(what string, stored, computed uint32) error {
	if stored != 0 && stored != computed {
		return damaged("wrong checksum of %s: %08x stored, %08x computed", what, stored, computed)
	}
	return nil
}

func (m *mcapReader) chunk(in *source, size int64) error {
	end := in.offset + size
	head, err := in.takeFields(mcapChunkSize)
	if err != nil {
		return err
	}
	head.bytes(16) // the earliest and latest time
	c := chunk{plainSize: head.uint(8), crc: uint32(head.uint(4))}
	nameSize := head.uint(4)
	if int64(nameSize)+8 > end-in.offset {
		return damaged("the chunk is too short for its fields")
	}
	if head, err = in.takeFields(int64(nameSize) + 8); err != nil {
		return err
	}
	c.compression, c.packedSize = string(head.bytes(nameSize)), head.uint(8)
	if c.packedSize <= maxRecord && int64(c.packedSize) > end-in.offset {
		return damaged("the chunk is too short for its data")
	}
	if err := m.unpacker.readChunk(in, c, m.chunkRecord); err != nil {
		return err
	}
	return in.skip(end - in.offset)
}

func (m *mcapReader) chunkRecord(in *source) error {
	op, size, err := mcapPrefix(in)
	if err != nil {
		return err
	}
	return m.content(in, op, size)
}

// content reads the body of a record that may stand inside a chunk or outside.
func (m *mcapReader) content(in *source, op byte, size int64) error {
	if op == opMessage {
		return m.message(in, size)
	}
	if op != opSchema && op != opChannel {
		return in.skip(size)
	}
	body, err := in.takeFields(size)
	if err != nil {
		return err
	}
	id := body.uint(2)
	if op == opSchema {
		m.schemas[id] = string(body.counted())
	} else {
		typeName, topic, encoding := m.schemas[body.uint(2)], body.counted(), body.counted()
		// The summary may repeat a channel without its schema.
		if m.channels[id] == nil || !m.inSummary {
			m.channels[id] = m.declare(string(topic), typeName, string(encoding))
		}
	}
	if body.short {
		return damaged("a schema or channel is too short for its fields")
	}
	return nil
}

func (m *mcapReader) message(in *source, size int64) error {
	if size < mcapMessageSize {
		return damaged("a message is too short for its fields")
	}
	head, err := in.takeFields(mcapMessageSize)
	if err != nil {
		return err
	}
	id := head.uint(2)
	head.bytes(4) // the sequence number
	to := m.channels[id]
	if to == nil {
		return damaged("a message on channel %d, which was never declared", id)
	}
	return m.addFrom(in, to, int64(min(head.uint(8), math.MaxInt64)), size-mcapMessageSize)
}
