// Package bag reads rosbag2 recordings (SQLite and MCAP) and ROS 1 bags, and writes rosbag2 MCAP.
//
// Reading makes one pass through each file and trusts no index, so a finished bag and one left by a crash
// take the same path, and every checksum is seen. Messages that the caller wants are put in time order on the
// way, in bounded memory; all others are only counted.
package bag

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"time"
)

// maxRecord is the most bytes that a record or message may have once unpacked.
const maxRecord = 512 << 20

// The encodings of payloads that Message.Decode understands.
const (
	EncodingCDR  = "cdr"
	EncodingROS1 = "ros1"
)

// Topic is one name and type, over all parts of a recording.
type Topic struct {
	// Name and Type are spelled as the bag has them.
	Name, Type string
	Encoding   string
	Count      int
}

// CanonicalType is Type as ROS 2 spells it today, such as nav_msgs/msg/Path.
func (t Topic) CanonicalType() string {
	name := strings.ReplaceAll(t.Type, "::", "/")
	if name == "tf/tfMessage" {
		return "tf2_msgs/msg/TFMessage"
	}
	if strings.Count(name, "/") == 1 {
		return strings.Replace(name, "/", "/msg/", 1)
	}
	return name
}

// Message is one recorded message, not yet decoded.
type Message struct {
	Topic *Topic
	// Time is when the recorder received it.
	Time time.Time
	Data []byte
}

// Recording is a bag that has been read. Close it to release its temporary file.
type Recording struct {
	// Topics are sorted by name, then type.
	Topics []*Topic
	// Start and End are the times of the first and last message on any topic; zero if there is none.
	Start, End time.Time
	// Warnings tell of damage that was worked around.
	Warnings []string

	found []*Topic // in order of discovery, as the spool numbers them
	spool *spool
}

// Read reads the bag at path, which is a folder or a single file, and writes nothing there.
// It keeps the messages of the topics that keep accepts; a nil keep only counts.
func Read(ctx context.Context, path string, keep func(Topic) bool) (*Recording, error) {
	c := newCollector(ctx, keep)
	defer c.unpacker.close()
	if err := c.readParts(path); err != nil {
		return nil, errors.Join(err, c.recording.Close())
	}
	return c.finish(), nil
}

// Messages yields the kept messages in time order, and those of equal time in the order of the files.
// It may be called many times. A message's Data is valid until the next is yielded and must not be changed.
func (r *Recording) Messages() iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		err := r.spool.each(func(e entry) bool {
			return yield(Message{Topic: r.found[e.topic], Time: time.Unix(0, e.time), Data: e.data}, nil)
		})
		if err != nil {
			yield(Message{}, err)
		}
	}
}

// Close releases what the kept messages occupy.
func (r *Recording) Close() error {
	return r.spool.close()
}

// collector receives what the parsers find.
type collector struct {
	ctx         context.Context
	keep        func(Topic) bool
	channels    map[Topic]*channel
	first, last int64
	recording   *Recording
	unpacker    unpacker
	// file is the part being read.
	file string
}

// channel is a topic with the decision whether to keep its messages.
type channel struct {
	topic *Topic
	index int
	kept  bool
}

func newCollector(ctx context.Context, keep func(Topic) bool) *collector {
	return &collector{
		ctx: ctx, keep: keep, channels: map[Topic]*channel{}, first: math.MaxInt64, last: math.MinInt64,
		recording: &Recording{spool: &spool{limit: spoolMemory}},
	}
}

func (c *collector) declare(name, typeName, encoding string) *channel {
	topic := Topic{Name: name, Type: typeName, Encoding: encoding}
	if known, ok := c.channels[topic]; ok {
		return known
	}
	added := &channel{topic: &topic, index: len(c.recording.found), kept: c.keep != nil && c.keep(topic)}
	c.channels[topic] = added
	c.recording.found = append(c.recording.found, added.topic)
	return added
}

// add counts a message and, if its topic is kept, copies its payload.
func (c *collector) add(to *channel, nanoseconds int64, payload []byte) error {
	to.topic.Count++
	c.first, c.last = min(c.first, nanoseconds), max(c.last, nanoseconds)
	if !to.kept {
		return c.ctx.Err()
	}
	// No CDR payload starts as a zstd frame does, so metadata.yaml need not say that messages are compressed.
	if to.topic.Encoding != EncodingROS1 && isZstd(payload) {
		var err error
		if payload, err = c.unpacker.message(payload); err != nil {
			return fmt.Errorf("a message on %q: %w", to.topic.Name, err)
		}
	}
	return cmp.Or(c.recording.spool.add(entry{nanoseconds, to.index, payload}), c.ctx.Err())
}

// addFrom is add for a payload of the given size that comes next in a stream.
func (c *collector) addFrom(in *source, to *channel, nanoseconds, size int64) error {
	var payload []byte
	var err error
	if to.kept {
		payload, err = in.take(size)
	} else {
		err = in.skip(size)
	}
	if err != nil {
		return err
	}
	return c.add(to, nanoseconds, payload)
}

func (c *collector) warn(format string, args ...any) {
	c.recording.Warnings = append(c.recording.Warnings, fmt.Sprintf(format, args...))
}

func (c *collector) warnCut(offset int64) {
	c.warn("%s is cut short at byte %d, as after a crash; using the messages before the cut", c.file, offset)
}

func (c *collector) finish() *Recording {
	r := c.recording
	r.Topics = slices.Clone(r.found)
	slices.SortStableFunc(r.Topics, func(a, b *Topic) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Type, b.Type))
	})
	if c.first <= c.last {
		r.Start, r.End = time.Unix(0, c.first), time.Unix(0, c.last)
	}
	return r
}

// errTooLarge marks a size past maxRecord.
var errTooLarge = errors.New("past the limit of 512 MiB a record; " +
	"the file is damaged, or must be written again with smaller chunks or without that topic")

func checkSize(size uint64) error {
	if size > maxRecord {
		return fmt.Errorf("%d bytes is %w", size, errTooLarge)
	}
	return nil
}

// damaged describes bytes that no recorder would have written.
func damaged(format string, args ...any) error {
	return fmt.Errorf("%s; the file is damaged, so copy it again from its source", fmt.Sprintf(format, args...))
}
