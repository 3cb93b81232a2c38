package bag

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"maps"
	"slices"

	"github.com/klauspost/compress/zstd"
)

// chunkTarget is the plain size at which a chunk is closed: little is lost in a crash, and seeking is quick.
const chunkTarget = 1 << 20

// builder appends MCAP's little-endian fields.
type builder []byte

func (b builder) u16(v uint16) builder { return binary.LittleEndian.AppendUint16(b, v) }
func (b builder) u32(v uint32) builder { return binary.LittleEndian.AppendUint32(b, v) }
func (b builder) u64(v uint64) builder { return binary.LittleEndian.AppendUint64(b, v) }

// text appends a string, or the bytes of a map or array, after their length.
func (b builder) text(s string) builder { return append(b.u32(uint32(len(s))), s...) }

func (b builder) record(op byte, body ...[]byte) builder {
	size := 0
	for _, piece := range body {
		size += len(piece)
	}
	b = append(b, op).u64(uint64(size))
	for _, piece := range body {
		b = append(b, piece...)
	}
	return b
}

// span is a count of messages and the range of their times.
type span struct {
	count, earliest, latest uint64
}

func (s *span) add(time uint64) {
	if s.count == 0 {
		s.earliest = time
	}
	s.count, s.earliest, s.latest = s.count+1, min(s.earliest, time), max(s.latest, time)
}

// mcapWriter writes an indexed MCAP file with zstd chunks and every checksum. After a failure it writes no more.
type mcapWriter struct {
	out    io.Writer
	err    error
	offset uint64
	crc    uint32
	zstd   *zstd.Encoder

	// The records that the summary repeats or holds.
	schemas, channels, chunkIndexes builder
	schemaCount                     uint16
	chunkCount                      uint32
	// counts holds the number of messages a channel.
	counts []uint64
	all    span

	// The chunk being filled, and its message index a channel.
	chunk     builder
	chunkSpan span
	indexes   map[uint16]builder
}

func newMCAPWriter(out io.Writer, library string) *mcapWriter {
	w := &mcapWriter{out: out, indexes: map[uint16]builder{}}
	w.zstd, w.err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	w.write(builder(mcapMagic).record(opHeader, builder{}.text("ros2").text(library)))
	return w
}

func (w *mcapWriter) write(b []byte) {
	if w.err == nil {
		_, w.err = w.out.Write(b)
	}
	w.offset += uint64(len(b))
	w.crc = crc32.Update(w.crc, crc32.IEEETable, b)
}

func (w *mcapWriter) addSchema(name, definition string) uint16 {
	w.schemaCount++
	body := builder{}.u16(w.schemaCount).text(name).text("ros2msg").text(definition)
	w.schemas, w.chunk = w.schemas.record(opSchema, body), w.chunk.record(opSchema, body)
	return w.schemaCount
}

// addChannel returns ids from 1 up.
func (w *mcapWriter) addChannel(schema uint16, topic, qos string) uint16 {
	w.counts = append(w.counts, 0)
	id := uint16(len(w.counts))
	metadata := builder{}.text("offered_qos_profiles").text(qos)
	body := builder{}.u16(id).u16(schema).text(topic).text(EncodingCDR).text(string(metadata))
	w.channels, w.chunk = w.channels.record(opChannel, body), w.chunk.record(opChannel, body)
	return id
}

func (w *mcapWriter) addMessage(channel uint16, time uint64, payload []byte) {
	w.counts[channel-1]++
	w.all.add(time)
	w.chunkSpan.add(time)
	w.indexes[channel] = w.indexes[channel].u64(time).u64(uint64(len(w.chunk)))
	head := builder{}.u16(channel).u32(uint32(w.counts[channel-1])).u64(time).u64(time)
	if w.chunk = w.chunk.record(opMessage, head, payload); len(w.chunk) >= chunkTarget {
		w.flushChunk()
	}
}

func (w *mcapWriter) flushChunk() {
	if len(w.chunk) == 0 || w.err != nil {
		return
	}
	const compression = "zstd"
	packed := w.zstd.EncodeAll(w.chunk, nil)
	packedSize, plainSize := uint64(len(packed)), uint64(len(w.chunk))
	times := slices.Clip(builder{}.u64(w.chunkSpan.earliest).u64(w.chunkSpan.latest))

	start := w.offset
	head := times.u64(plainSize).u32(crc32.ChecksumIEEE(w.chunk)).text(compression).u64(packedSize)
	w.write(builder{}.record(opChunk, head, packed))
	end := w.offset
	var indexOffsets builder
	for _, channel := range slices.Sorted(maps.Keys(w.indexes)) {
		indexOffsets = indexOffsets.u16(channel).u64(w.offset)
		w.write(builder{}.record(opMessageIndex, builder{}.u16(channel).text(string(w.indexes[channel]))))
	}
	w.chunkIndexes = w.chunkIndexes.record(opChunkIndex, times.u64(start).u64(end-start).
		text(string(indexOffsets)).u64(w.offset-end).text(compression).u64(packedSize).u64(plainSize))

	w.chunkCount++
	w.chunk, w.chunkSpan = w.chunk[:0], span{}
	clear(w.indexes)
}

// finish writes the last chunk and the summary.
func (w *mcapWriter) finish() error {
	w.flushChunk()
	w.write(builder{}.record(opDataEnd, builder{}.u32(w.crc)))
	w.crc = 0
	summaryStart := w.offset
	var offsets builder
	for _, group := range []builder{w.schemas, w.channels, w.statistics(), w.chunkIndexes} {
		if len(group) > 0 {
			offsets = offsets.record(opSummaryOffset, builder{group[0]}.u64(w.offset).u64(uint64(len(group))))
			w.write(group)
		}
	}
	offsetsStart := w.offset
	w.write(offsets)
	w.write(builder{opFooter}.u64(mcapFooterSize).u64(summaryStart).u64(offsetsStart))
	w.write(append(builder{}.u32(w.crc), mcapMagic...))
	return w.err
}

func (w *mcapWriter) statistics() builder {
	var counts builder
	for i, count := range w.counts {
		counts = counts.u16(uint16(i + 1)).u64(count)
	}
	const attachments, metadata = 0, 0
	return builder{}.record(opStatistics, builder{}.u64(w.all.count).u16(w.schemaCount).u32(uint32(len(w.counts))).
		u32(attachments).u32(metadata).u32(w.chunkCount).u64(w.all.earliest).u64(w.all.latest).text(string(counts)))
}
