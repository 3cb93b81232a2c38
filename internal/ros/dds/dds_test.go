package dds

import (
	"bytes"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
)

func TestMain(m *testing.M) { netns.Main(m) }

const patience = 30 * time.Second

// conformance is what every transport must do, as the sender and as the receiver, with either vendor opposite.
var conformance = map[string]func(t *testing.T, sender, receiver Participant){
	"payloads arrive whole and in order": testOrder,
	"a late reader gets a latched map":   testLatched,
	"peers are described":                testDescribed,
	"QoS and type decide matching":       testMatching,
	"a closed writer is forgotten":       testDeparture,
	"identities pass where supported":    testIdentity,
}

func TestConformance(t *testing.T) {
	needTransport(t)
	for _, from := range Vendors() {
		for _, to := range Vendors() {
			t.Run(fmt.Sprint(from, " to ", to), func(t *testing.T) {
				sender, receiver := open(t, Config{Vendor: from}), open(t, Config{Vendor: to})
				for name, check := range conformance {
					t.Run(name, func(t *testing.T) { check(t, sender, receiver) })
				}
			})
		}
	}
}

func needTransport(t *testing.T) {
	if len(Vendors()) == 0 {
		t.Skip("built without DDS: run `make test`")
	}
}

// opened remembers the vendor, which a secured GUID does not tell.
type opened struct {
	Participant
	vendor Vendor
}

func open(t *testing.T, config Config) Participant {
	t.Helper()
	p, err := Open(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return opened{p, config.Vendor}
}

var topicCount atomic.Int64

// newEndpoint names a topic that the keys of robot1 allow.
func newEndpoint(qos QoS) Endpoint {
	return Endpoint{Topic: fmt.Sprint("rt/robot1/test", topicCount.Add(1)), Type: "test::Bytes", QoS: qos, Depth: 100, UserData: "key=value;"}
}

func newWriter(t *testing.T, p Participant, endpoint Endpoint) Writer {
	t.Helper()
	writer, err := p.NewWriter(endpoint)
	if err != nil {
		t.Fatal(err)
	}
	return writer
}

func newReader(t *testing.T, p Participant, endpoint Endpoint) (Reader, <-chan Sample) {
	t.Helper()
	samples := make(chan Sample, 100)
	reader, err := p.NewReader(endpoint, func(sample Sample) { samples <- sample })
	if err != nil {
		t.Fatal(err)
	}
	return reader, samples
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting until %s", what)
		}
	}
}

func next(t *testing.T, samples <-chan Sample) Sample {
	t.Helper()
	select {
	case sample := <-samples:
		return sample
	case <-time.After(patience):
		t.Fatal("no sample came")
		return Sample{}
	}
}

func payloadOf(size int) []byte {
	payload := append(make([]byte, 0, 4+size), 0, 1, 0, 0)
	for i := range size {
		payload = append(payload, byte(i%251+size))
	}
	return payload
}

func write(t *testing.T, writer Writer, payload []byte, related Identity) int64 {
	t.Helper()
	sequence, err := writer.Write(payload, related)
	if err != nil {
		t.Fatal(err)
	}
	return sequence
}

func checkPayload(t *testing.T, sample Sample, want []byte) {
	t.Helper()
	if got := sample.Payload; len(got) > len(want)+3 || !bytes.HasPrefix(got[4:], want[4:]) || got[1] != want[1] {
		t.Fatalf("got %d bytes that differ from the %d sent", len(got), len(want))
	}
}

// latchedPair needs no wait for discovery, since its reader gets what was written before.
func latchedPair(t *testing.T, sender, receiver Participant) (Endpoint, Writer, Reader, <-chan Sample) {
	endpoint := newEndpoint(QoS{Reliable: true, Latched: true})
	reader, samples := newReader(t, receiver, endpoint)
	return endpoint, newWriter(t, sender, endpoint), reader, samples
}

func testOrder(t *testing.T, sender, receiver Participant) {
	_, writer, _, samples := latchedPair(t, sender, receiver)
	sizes := []int{1, 2, 3, 4, 255, 1345, 70_001, 5}
	for _, size := range sizes {
		write(t, writer, payloadOf(size), Identity{})
	}
	for _, size := range sizes {
		checkPayload(t, next(t, samples), payloadOf(size))
	}
	if !writer.Flush(patience) {
		t.Error("the samples were never acknowledged")
	}
}

func testLatched(t *testing.T, sender, receiver Participant) {
	endpoint := newEndpoint(QoS{Reliable: true, Latched: true})
	endpoint.Depth = 1
	writer := newWriter(t, sender, endpoint)
	write(t, writer, payloadOf(8), Identity{})
	write(t, writer, payloadOf(2000*2000), Identity{})
	_, samples := newReader(t, receiver, endpoint)
	checkPayload(t, next(t, samples), payloadOf(2000*2000))
}

func testDescribed(t *testing.T, sender, receiver Participant) {
	endpoint, writer, reader, samples := latchedPair(t, sender, receiver)
	write(t, writer, payloadOf(4), Identity{})
	endpoint.Depth = 0
	wantWriter, wantReader := Peer{writer.GUID(), endpoint}, Peer{reader.GUID(), endpoint}
	if from := next(t, samples).From; from != wantWriter {
		t.Errorf("the sample is from %+v, want %+v", from, wantWriter)
	}
	if got := receiver.Writers(endpoint.Topic); !slices.Equal(got, []Peer{wantWriter}) {
		t.Errorf("the writers are %+v", got)
	}
	eventually(t, "each end lists the other", func() bool {
		return slices.Equal(reader.Matched(), []Peer{wantWriter}) && slices.Equal(writer.Matched(), []Peer{wantReader})
	})
	if !writer.GUID().SameParticipant(sender.GUID()) || writer.GUID().SameParticipant(receiver.GUID()) {
		t.Errorf("writer %v does not belong to participant %v alone", writer.GUID(), sender.GUID())
	}
}

func testMatching(t *testing.T, sender, receiver Participant) {
	plain := newEndpoint(QoS{})
	reliable, latched := plain, plain
	reliable.Reliable, latched.Latched = true, true
	newReader(t, receiver, reliable)
	newReader(t, receiver, latched)
	// Discovery keeps order, so the others have been refused by the time these are matched.
	const fitting = 6
	for range fitting {
		newReader(t, receiver, plain)
	}
	writer := newWriter(t, sender, plain)
	eventually(t, "only the best-effort volatile readers match", func() bool {
		matched := writer.Matched()
		return len(matched) == fitting && !slices.ContainsFunc(matched, func(peer Peer) bool { return peer.QoS != QoS{} })
	})

	other := newEndpoint(QoS{})
	reader, _ := newReader(t, receiver, other)
	other.Type = "test::Other"
	newWriter(t, sender, other)
	eventually(t, "the writer of another type is listed", func() bool { return len(receiver.Writers(other.Topic)) == 1 })
	if matched := reader.Matched(); len(matched) > 0 {
		t.Errorf("matched %+v", matched)
	}
}

func testDeparture(t *testing.T, sender, receiver Participant) {
	endpoint, writer, reader, _ := latchedPair(t, sender, receiver)
	eventually(t, "the writer is matched", func() bool { return len(reader.Matched()) == 1 })
	writer.Close()
	writer.Close()
	eventually(t, "the writer is gone", func() bool { return len(reader.Matched())+len(receiver.Writers(endpoint.Topic)) == 0 })
	if _, err := writer.Write(payloadOf(4), Identity{}); err == nil {
		t.Error("a closed writer wrote")
	}
}

func testIdentity(t *testing.T, sender, receiver Participant) {
	_, writer, reader, samples := latchedPair(t, sender, receiver)
	related := Identity{GUID: reader.GUID(), Sequence: 1<<32 + 7}
	sequence := write(t, writer, payloadOf(4), related)
	sample := next(t, samples)
	if sender.(opened).vendor == Cyclone || receiver.(opened).vendor == Cyclone {
		if sample.Related.GUID == related.GUID {
			t.Errorf("Cyclone DDS passed the identity %+v", sample.Related)
		}
	} else if sample.Related != related || sample.Sequence != sequence || sequence == 0 {
		t.Errorf("sample %d relates to %+v, want %d and %+v", sample.Sequence, sample.Related, sequence, related)
	}
}

func TestClosedParticipantRefusesWork(t *testing.T) {
	needTransport(t)
	for _, vendor := range Vendors() {
		p := open(t, Config{Vendor: vendor})
		if p.GUID().IsCyclone() != (vendor == Cyclone) {
			t.Errorf("%s has the GUID %v", vendor, p.GUID())
		}
		writer := newWriter(t, p, newEndpoint(QoS{}))
		if _, err := writer.Write(nil, Identity{}); err == nil {
			t.Errorf("%s wrote an empty payload", vendor)
		}
		p.Close()
		_, writeErr := writer.Write(payloadOf(4), Identity{})
		_, openErr := p.NewWriter(newEndpoint(QoS{}))
		if writeErr == nil || openErr == nil || writer.Matched() != nil || writer.Flush(0) {
			t.Errorf("%s works after Close: %v, %v", vendor, writeErr, openErr)
		}
	}
}

// These run without the loopback XML, so only a namespace keeps their discovery off the network.
func TestDiscoveryRanges(t *testing.T) {
	needTransport(t)
	if !netns.Isolated() {
		t.Skip("there is no network namespace")
	}
	t.Setenv("CYCLONEDDS_URI", "")
	for _, vendor := range Vendors() {
		for name, c := range map[string]struct {
			config Config
			found  bool
		}{
			"loopback":       {Config{Range: RangeLoopback}, true},
			"localhost":      {Config{Range: RangeLocalhost, StaticPeers: []string{netns.Loopback}}, true},
			"off":            {Config{Range: RangeOff}, false},
			"another domain": {Config{Range: RangeLoopback, Domain: 7}, false},
		} {
			t.Run(fmt.Sprint(vendor, " ", name), func(t *testing.T) {
				// Cyclone's participants in one process share a configuration, so the witness is Fast DDS.
				if !slices.Contains(Vendors(), FastDDS) {
					t.Skip("built without Fast DDS")
				}
				witness, control := open(t, Config{Vendor: FastDDS}), open(t, Config{Vendor: FastDDS})
				c.config.Vendor = vendor
				tried, later := newEndpoint(QoS{}), newEndpoint(QoS{})
				newWriter(t, open(t, c.config), tried)
				if c.found {
					eventually(t, "the writer is found", func() bool { return len(witness.Writers(tried.Topic)) == 1 })
					return
				}
				time.Sleep(500 * time.Millisecond)
				newWriter(t, control, later)
				eventually(t, "a later writer is found", func() bool { return len(witness.Writers(later.Topic)) == 1 })
				if len(witness.Writers(tried.Topic)) > 0 {
					t.Error("the writer was found")
				}
			})
		}
	}
}
