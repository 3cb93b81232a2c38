package ros

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/ros/dds"
)

// ROS has two ways to pair a reply with its request. Cyclone DDS puts a request header in both payloads,
// and marks the endpoints with user data. Fast DDS attaches a dds.Identity instead. Each side here
// speaks its peer's dialect; between two of our nodes that is the header, which both vendors can carry.

const (
	clientKey  = "clientid"
	serviceKey = "serviceid"

	encapsulationSize = 4
	requestHeaderSize = 16
	serviceDepth      = 100
)

// requestHeader is a client's number, then the call's. A server returns it as it came.
type requestHeader [requestHeaderSize]byte

func newRequestHeader(client uint64, sequence int64) (header requestHeader) {
	binary.LittleEndian.PutUint64(header[:], client)
	binary.LittleEndian.PutUint64(header[8:], uint64(sequence))
	return header
}

// usesHeader reports whether a service's peer, whose user data may name it under key, speaks Cyclone's dialect.
func usesHeader(peer dds.Peer, key string) bool {
	return peer.GUID.IsCyclone() || userValue(peer, key) != ""
}

func userValue(peer dds.Peer, key string) string {
	for pair := range strings.SplitSeq(peer.UserData, ";") {
		if value, found := strings.CutPrefix(pair, key+"="); found {
			return value
		}
	}
	return ""
}

// The header's size is a multiple of every alignment, so the body is the same with and without it.
func insertHeader(payload []byte, header requestHeader) []byte {
	return slices.Insert(payload, encapsulationSize, header[:]...)
}

// cutHeader returns the header in little-endian order, and the payload without it. It reuses the payload.
func cutHeader(payload []byte) (header requestHeader, rest []byte, ok bool) {
	if len(payload) < encapsulationSize+requestHeaderSize {
		return header, nil, false
	}
	header = requestHeader(payload[encapsulationSize:])
	if bigEndian := payload[1] == 0; bigEndian {
		slices.Reverse(header[:8])
		slices.Reverse(header[8:])
	}
	rest = payload[requestHeaderSize:]
	copy(rest, payload[:encapsulationSize])
	return header, rest, true
}

// serviceEndpoints describes the two topics of a service. Its server or client has the given identity.
func serviceEndpoints(name, requestType, responseType, key, identity string) (request, reply dds.Endpoint) {
	request = dds.Endpoint{
		Topic: "rq" + name + "Request", Type: requestType,
		QoS: dds.QoS{Reliable: true}, Depth: serviceDepth, UserData: key + "=" + identity + ";",
	}
	reply = request
	reply.Topic, reply.Type = "rr"+name+"Reply", responseType
	return request, reply
}
