//go:build cgo && (cyclone || fastdds)

package dds

/*
#include <stdlib.h>
#include "shim.h"

// Go cannot call a C function pointer.
static const char *shim_open(const fc_shim *s, const fc_config *c, void **p, fc_id *g) { return s->open(c, p, g); }
static void shim_close(const fc_shim *s, void *p) { s->close(p); }
static const char *shim_open_endpoint(const fc_shim *s, void *p, const fc_endpoint *d, uintptr_t r, void **e, fc_id *g) {
  return s->open_endpoint(p, d, r, e, g);
}
static void shim_close_endpoint(const fc_shim *s, void *e) { s->close_endpoint(e); }
static size_t shim_matched(const fc_shim *s, void *e, fc_id *k, size_t n) { return s->matched(e, k, n); }
static const char *shim_write(const fc_shim *s, void *e, const void *p, size_t n, const fc_identity *r, int64_t *q) {
  return s->write(e, p, n, r, q);
}
static bool shim_flush(const fc_shim *s, void *e, int64_t t) { return s->flush(e, t); }
*/
import "C"

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"sync"
	"time"
	"unsafe"
)

// A payload holds at least its encapsulation header, and the libraries count its bytes in 32 bits.
const minPayload, maxPayload = 4, math.MaxInt32

// participant implements Participant on a vendor's shim.
type participant struct {
	shim        *C.fc_shim
	guid        GUID
	receiver    C.uintptr_t
	peers       directory
	writerFound func(topic string)
	// keys is the folder of the enclave, if the participant is secured.
	keys string

	// lifetime is held for writing to open or close anything, and for reading to use it.
	lifetime  sync.RWMutex
	native    unsafe.Pointer
	endpoints map[*endpoint]struct{}
	// denied spares the library, which logs each refusal, from being asked again. Permissions are read only once.
	denied map[access]error
}

// access is what a permission grants.
type access struct {
	topic, typeName string
	isWriter        bool
}

// openShim joins a domain. The text is that of fc_config, and security holds participant properties.
func openShim(shim *C.fc_shim, config Config, text string, security map[string]string) (Participant, error) {
	// Fast DDS would ignore the properties, and join unprotected.
	if config.Keys != "" && !shim.has_security {
		return nil, fmt.Errorf("%s %s was built without security: build this program against one that has it, as ROS's and Debian's do",
			config.Vendor, config.Vendor.Version())
	}
	p := &participant{
		shim: shim, writerFound: config.WriterFound, keys: config.Keys, endpoints: map[*endpoint]struct{}{}, denied: map[access]error{},
	}
	p.receiver = register(p)
	var texts cStrings
	defer texts.free()
	enclave := cmp.Or(config.Enclave, rootEnclave)
	settings := C.fc_config{
		domain: C.uint32_t(config.Domain), _range: uint32(config.Range),
		text: texts.add(text), enclave: texts.add(enclave), user_data: texts.add("enclave=" + enclave + ";"), receiver: p.receiver,
	}
	var properties []C.fc_property
	for name, value := range security {
		properties = append(properties, C.fc_property{name: texts.add(name), value: texts.add(value)})
	}
	if len(properties) > 0 {
		var pinner runtime.Pinner
		defer pinner.Unpin()
		pinner.Pin(&properties[0])
		settings.properties, settings.property_count = &properties[0], C.size_t(len(properties))
	}
	var native unsafe.Pointer
	var guid C.fc_id
	if reason := C.shim_open(shim, &settings, &native, &guid); reason != nil {
		receivers.Delete(p.receiver)
		if p.keys != "" {
			return nil, fmt.Errorf("%s cannot join domain %d with the keys in %q: make a new keystore if they have expired, are of mixed keystores "+
				"or were made under another ROS_DOMAIN_ID (the library says: %s)", config.Vendor, config.Domain, p.keys, C.GoString(reason))
		}
		return nil, fmt.Errorf("%s cannot join domain %d: %s", config.Vendor, config.Domain, C.GoString(reason))
	}
	p.native, p.guid = native, idBytes(&guid)
	return p, nil
}

func (p *participant) GUID() GUID { return p.guid }

func (p *participant) Writers(topic string) []Peer { return p.peers.writers(topic) }

func (p *participant) Topics() []string { return p.peers.topics() }

func (p *participant) NewWriter(description Endpoint) (Writer, error) {
	return p.openEndpoint(description, nil)
}

func (p *participant) NewReader(description Endpoint, receive func(Sample)) (Reader, error) {
	return p.openEndpoint(description, receive)
}

// openEndpoint makes a reader, or a writer if receive is nil.
func (p *participant) openEndpoint(description Endpoint, receive func(Sample)) (Writer, error) {
	p.lifetime.Lock()
	defer p.lifetime.Unlock()
	if p.native == nil {
		return nil, fmt.Errorf("cannot open %s: the participant is closed", description.Topic)
	}
	wanted := access{description.Topic, description.Type, receive == nil}
	if err := p.denied[wanted]; err != nil {
		return nil, err
	}
	e := &endpoint{participant: p, topic: description.Topic, receive: receive}
	e.receiver = register(e)
	var texts cStrings
	defer texts.free()
	settings := C.fc_endpoint{
		topic: texts.add(description.Topic), _type: texts.add(description.Type),
		user_data: texts.add(description.UserData), user_data_size: C.size_t(len(description.UserData)),
		is_writer: receive == nil, reliable: C.bool(description.Reliable), latched: C.bool(description.Latched),
		depth: C.int32_t(max(description.Depth, 1)),
	}
	var native unsafe.Pointer
	var guid C.fc_id
	if reason := C.shim_open_endpoint(p.shim, p.native, &settings, e.receiver, &native, &guid); reason != nil {
		receivers.Delete(e.receiver)
		return nil, p.refusal(wanted, C.GoString(reason))
	}
	e.native, e.guid = native, idBytes(&guid)
	p.endpoints[e] = struct{}{}
	return e, nil
}

// refusal blames the permissions, if there are any: Fast DDS does not say why it refuses an endpoint.
func (p *participant) refusal(wanted access, reason string) error {
	if p.keys == "" {
		return fmt.Errorf("cannot open %s: %s", wanted.topic, reason)
	}
	verb := "subscribe to"
	if wanted.isWriter {
		verb = "publish"
	}
	p.denied[wanted] = fmt.Errorf("cannot %s %s (%s): allow that in the policy of the enclave in %q, make its permissions again and restart",
		verb, wanted.topic, reason, p.keys)
	return p.denied[wanted]
}

func (p *participant) Close() {
	p.lifetime.Lock()
	defer p.lifetime.Unlock()
	if p.native == nil {
		return
	}
	receivers.Delete(p.receiver)
	for e := range p.endpoints {
		e.closeLocked()
	}
	C.shim_close(p.shim, p.native)
	p.native = nil
}

// endpoint implements Reader and Writer.
type endpoint struct {
	participant *participant
	topic       string
	guid        GUID
	receiver    C.uintptr_t
	receive     func(Sample)
	native      unsafe.Pointer
}

func (e *endpoint) GUID() GUID { return e.guid }

func (e *endpoint) Matched() []Peer {
	p := e.participant
	p.lifetime.RLock()
	defer p.lifetime.RUnlock()
	if e.native == nil {
		return nil
	}
	var keys []C.fc_id
	count := 4
	for count > len(keys) {
		keys = make([]C.fc_id, count)
		count = int(C.shim_matched(p.shim, e.native, &keys[0], C.size_t(len(keys))))
	}
	var matched []Peer
	for i := range count {
		if peer, ok := p.peers.lookUp(idBytes(&keys[i])); ok {
			matched = append(matched, peer)
		}
	}
	return matched
}

func (e *endpoint) Write(payload []byte, related Identity) (int64, error) {
	p := e.participant
	p.lifetime.RLock()
	defer p.lifetime.RUnlock()
	if e.native == nil {
		return 0, fmt.Errorf("cannot write to %s: it is closed", e.topic)
	}
	if len(payload) < minPayload || len(payload) > maxPayload {
		return 0, fmt.Errorf("cannot write %d bytes to %s: DDS carries from %d to %d", len(payload), e.topic, minPayload, maxPayload)
	}
	identity := C.fc_identity{guid: *(*C.fc_id)(unsafe.Pointer(&related.GUID)), sequence: C.int64_t(related.Sequence)}
	var sequence C.int64_t
	if reason := C.shim_write(p.shim, e.native, unsafe.Pointer(&payload[0]), C.size_t(len(payload)), &identity, &sequence); reason != nil {
		return 0, fmt.Errorf("cannot write to %s: %s", e.topic, C.GoString(reason))
	}
	return int64(sequence), nil
}

func (e *endpoint) Flush(timeout time.Duration) bool {
	p := e.participant
	p.lifetime.RLock()
	defer p.lifetime.RUnlock()
	return e.native != nil && bool(C.shim_flush(p.shim, e.native, C.int64_t(max(timeout, 0))))
}

func (e *endpoint) Close() {
	e.participant.lifetime.Lock()
	defer e.participant.lifetime.Unlock()
	e.closeLocked()
}

func (e *endpoint) closeLocked() {
	if e.native == nil {
		return
	}
	receivers.Delete(e.receiver)
	C.shim_close_endpoint(e.participant.shim, e.native)
	e.native = nil
	delete(e.participant.endpoints, e)
}

// cStrings owns the C copies of a call's strings.
type cStrings []*C.char

func (s *cStrings) add(text string) *C.char {
	copied := C.CString(text)
	*s = append(*s, copied)
	return copied
}

func (s *cStrings) free() {
	for _, text := range *s {
		C.free(unsafe.Pointer(text))
	}
}
