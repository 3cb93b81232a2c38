// Package dds carries opaque payloads over DDS, with a transport for each vendor's library.
//
// The build tags cyclone and fastdds link the transports in, with fastdds3 as well for Fast DDS 3; detect.sh
// sets them for the libraries that it finds. Without them the package is pure Go and Open explains what is missing.
package dds

import (
	"encoding/hex"
	"time"
)

// Participant is a process's presence in a DDS domain. All methods here are safe for concurrent use.
//
// Callbacks run on the library's threads with its locks held. They must return quickly and must not
// call a Participant, Reader or Writer.
type Participant interface {
	GUID() GUID
	NewWriter(Endpoint) (Writer, error)
	// NewReader calls receive for each sample, possibly before it returns.
	NewReader(endpoint Endpoint, receive func(Sample)) (Reader, error)
	// Writers lists the writers known on a topic, of any type and QoS.
	Writers(topic string) []Peer
	// Topics lists the topic of every known writer.
	Topics() []string
	// Close leaves the domain and closes every reader and writer.
	Close()
}

// Reader is one end of a topic.
type Reader interface {
	GUID() GUID
	// Matched lists the peers with which samples can be exchanged.
	Matched() []Peer
	Close()
}

// Writer is the sending end of a topic.
type Writer interface {
	Reader
	// Write sends a payload that begins with its encapsulation header. It does not wait for readers.
	// Where the vendor supports identities, it attaches related and returns the sample's sequence number.
	Write(payload []byte, related Identity) (sequence int64, err error)
	// Flush waits until reliable readers have acknowledged everything, and reports whether they did in time.
	Flush(timeout time.Duration) bool
}

// Endpoint describes a reader or writer of a keyless topic.
type Endpoint struct {
	// Topic and Type are DDS names, such as rt/map and nav_msgs::msg::dds_::OccupancyGrid_.
	Topic, Type string
	QoS
	// Depth is how many samples are kept for slow and late readers.
	Depth    int
	UserData string
}

// QoS holds the policies that decide whether a reader and a writer match: the writer must offer all
// that the reader asks for.
type QoS struct {
	Reliable bool
	// Latched is transient-local durability: a late reader gets the last samples.
	Latched bool
}

// Peer is a discovered reader or writer. Its Depth is unknown.
type Peer struct {
	GUID GUID
	Endpoint
}

// Sample is a received payload, which the receiver may keep. A few bytes of padding may follow the message.
type Sample struct {
	Payload []byte
	From    Peer
	// Sent is by the writer's clock.
	Sent time.Time
	// Sequence and Related are zero where the receiving vendor does not support identities.
	Sequence int64
	Related  Identity
}

// Identity names a sample. Fast DDS pairs a reply with its request by it; Cyclone DDS has no access to it.
type Identity struct {
	GUID     GUID
	Sequence int64
}

// GUID identifies a participant, reader or writer.
type GUID [16]byte

func (g GUID) String() string { return hex.EncodeToString(g[:]) }

// IsCyclone reports whether the GUID begins with Cyclone DDS's vendor code. No secured one does.
func (g GUID) IsCyclone() bool { return g[0] == 0x01 && g[1] == 0x10 }

// SameParticipant reports whether both entities belong to one participant.
func (g GUID) SameParticipant(other GUID) bool { return [12]byte(g[:]) == [12]byte(other[:]) }
