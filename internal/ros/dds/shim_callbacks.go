//go:build cgo && (cyclone || fastdds)

package dds

// #include "shim.h"
import "C"

import (
	"bytes"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// receivers maps the numbers that the shims hold to a *participant or an *endpoint.
// Unlike a cgo.Handle, it tolerates a callback that was under way when its target closed.
var (
	receivers    sync.Map
	lastReceiver atomic.Uintptr
)

func register(target any) C.uintptr_t {
	id := C.uintptr_t(lastReceiver.Add(1))
	receivers.Store(id, target)
	return id
}

func registered[T any](id C.uintptr_t) (*T, bool) {
	stored, _ := receivers.Load(id)
	target, ok := stored.(*T)
	return target, ok
}

func idBytes(id *C.fc_id) [16]byte { return *(*[16]byte)(unsafe.Pointer(id)) }

//export fcPeerFound
func fcPeerFound(receiver C.uintptr_t, key, guid *C.fc_id, found *C.fc_endpoint) {
	p, ok := registered[participant](receiver)
	if !ok {
		return
	}
	peer := Peer{GUID: idBytes(guid), Endpoint: Endpoint{
		Topic:    C.GoString(found.topic),
		Type:     C.GoString(found._type),
		QoS:      QoS{Reliable: bool(found.reliable), Latched: bool(found.latched)},
		UserData: C.GoStringN(found.user_data, C.int(found.user_data_size)),
	}}
	p.peers.add(idBytes(key), peer, bool(found.is_writer))
	if bool(found.is_writer) && p.writerFound != nil {
		p.writerFound(peer.Topic)
	}
}

//export fcPeerLost
func fcPeerLost(receiver C.uintptr_t, key *C.fc_id) {
	if p, ok := registered[participant](receiver); ok {
		p.peers.remove(idBytes(key))
	}
}

//export fcSampleReceived
func fcSampleReceived(receiver C.uintptr_t, sample *C.fc_sample) {
	e, ok := registered[endpoint](receiver)
	if !ok {
		return
	}
	from, _ := e.participant.peers.lookUp(idBytes(&sample.writer_key))
	e.receive(Sample{
		Payload:  bytes.Clone(unsafe.Slice((*byte)(sample.payload), sample.size)),
		From:     from,
		Sent:     time.Unix(0, int64(sample.sent)),
		Sequence: int64(sample.sequence),
		Related:  Identity{GUID: idBytes(&sample.related.guid), Sequence: int64(sample.related.sequence)},
	})
}
