package bag

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"
)

const ros1Magic = "#ROSBAG V2.0\n"

// ROS 1 record kinds.
const (
	ros1Message    = 2
	ros1BagHeader  = 3
	ros1Chunk      = 5
	ros1ChunkInfo  = 6
	ros1Connection = 7
)

// ros1Header holds the header fields of a record, or of a connection, that reading needs.
type ros1Header struct {
	op, conn, plainSize, indexStart, chunks uint64
	time                                    int64
	topic, typeName, compression, encryptor string
}

func parseROS1Header(raw []byte) (h ros1Header, err error) {
	for list := (fields{rest: raw}); len(list.rest) > 0; {
		name, text, ok := bytes.Cut(list.counted(), []byte("="))
		value := fields{rest: text}
		switch string(name) {
		case "op":
			h.op = value.uint(1)
		case "conn":
			h.conn = value.uint(4)
		case "size":
			h.plainSize = value.uint(4)
		case "index_pos":
			h.indexStart = value.uint(8)
		case "chunk_count":
			h.chunks = value.uint(4)
		case "time":
			h.time = int64(value.uint(4))*int64(time.Second) + int64(value.uint(4))
		case "topic":
			h.topic = string(text)
		case "type":
			h.typeName = string(text)
		case "compression":
			h.compression = string(text)
		case "encryptor":
			h.encryptor = string(text)
		}
		if !ok || value.short {
			return h, damaged("a header field is malformed")
		}
	}
	return h, nil
}

type ros1Reader struct {
	*collector
	connections map[uint64]*channel
	// bag is the bag header, and chunkInfos counts the records that end a finished file.
	bag        ros1Header
	chunkInfos uint64
}

// readROS1 reads a ROS 1 bag from its first byte.
func (c *collector) readROS1(file io.Reader) error {
	in := newSource(file)
	r := &ros1Reader{collector: c, connections: map[uint64]*channel{}}
	var start int64
	err := in.skip(int64(len(ros1Magic)))
	if err == nil {
		err = eachRecord(in, func(in *source) error {
			start = in.offset
			return r.fileRecord(in)
		})
	}
	switch cut := errors.Is(err, errCut); {
	case cut && uint64(start) < r.bag.indexStart && r.reachesIndex(in):
		err = damaged("its length is wrong, though the file is complete")
	case err == nil && r.bag.op == ros1BagHeader && r.bag.indexStart == 0 && len(r.connections) > 0:
		c.warn("%s has no index, as after a crash; using the messages that it holds", c.file)
	case cut, err == nil && (r.bag.op != ros1BagHeader || r.chunkInfos < r.bag.chunks):
		c.warnCut(in.offset)
		return nil
	}
	if err != nil {
		return fmt.Errorf("record at byte %d: %w", start, err)
	}
	return nil
}

// reachesIndex reads to the end, and reports whether the file goes on to where its index begins.
func (r *ros1Reader) reachesIndex(in *source) bool {
	rest, err := io.Copy(io.Discard, in.in)
	return err == nil && uint64(in.offset+rest) > r.bag.indexStart
}

// ros1Prefix reads a record up to its data, whose size it returns.
func ros1Prefix(in *source) (ros1Header, int64, error) {
	length, err := in.takeFields(4)
	if err != nil {
		return ros1Header{}, 0, err
	}
	headerSize := length.uint(4)
	if headerSize == 0 {
		// No header is empty, but a power cut leaves zeros where data was yet to be written.
		return ros1Header{}, 0, errCut
	}
	if err := checkSize(headerSize); err != nil {
		return ros1Header{}, 0, err
	}
	prefix, err := in.takeFields(int64(headerSize) + 4)
	if err != nil {
		return ros1Header{}, 0, err
	}
	header, err := parseROS1Header(prefix.bytes(headerSize))
	if err != nil {
		return header, 0, err
	}
	size := prefix.uint(4)
	return header, int64(size), checkSize(size)
}

func (r *ros1Reader) fileRecord(in *source) error {
	header, size, err := ros1Prefix(in)
	if err != nil {
		return err
	}
	switch header.op {
	case ros1BagHeader:
		if header.encryptor != "" && header.encryptor != "rosbag/NoEncryptor" {
			return errors.New("the bag is encrypted; decrypt it with `rosbag decrypt`")
		}
		r.bag = header
	case ros1ChunkInfo:
		r.chunkInfos++
	case ros1Chunk:
		if size == 0 && r.bag.indexStart == 0 {
			return r.openChunk(in, header.compression)
		}
		c := chunk{compression: header.compression, packedSize: uint64(size), plainSize: header.plainSize}
		return r.unpacker.readChunk(in, c, r.chunkRecord)
	}
	return r.content(in, header, size)
}

// openChunk reads the chunk that the recorder was writing when it died. Its sizes are still zero,
// and it runs to the end of the file.
func (r *ros1Reader) openChunk(in *source, compression string) error {
	if compression == "none" {
		return nil // its records read as the file's own
	}
	plain, err := r.unpacker.openChunk(compression, in)
	if err != nil {
		return err
	}
	if err := eachRecord(plain, r.chunkRecord); err != nil {
		return err
	}
	return errCut
}

func (r *ros1Reader) chunkRecord(in *source) error {
	header, size, err := ros1Prefix(in)
	if err != nil {
		return err
	}
	return r.content(in, header, size)
}

// content reads the data of a record that may stand inside a chunk or outside.
func (r *ros1Reader) content(in *source, header ros1Header, size int64) error {
	switch header.op {
	case ros1Message:
		to := r.connections[header.conn]
		if to == nil {
			return damaged("a message on connection %d, which was never declared", header.conn)
		}
		return r.addFrom(in, to, header.time, size)
	case ros1Connection:
		data, err := in.take(size)
		if err != nil {
			return err
		}
		connection, err := parseROS1Header(data)
		if err != nil {
			return err
		}
		r.connections[header.conn] = r.declare(header.topic, connection.typeName, EncodingROS1)
		return nil
	}
	return in.skip(size)
}
