package bag

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"runtime"
	"slices"
	"testing"
)

var mcapStart = builder(mcapMagic).record(opHeader, builder{}.text("").text(""))

// mcapFile is the simplest complete file around some records: no summary and no checksums.
func mcapFile(records ...[]byte) []byte {
	end := builder{}.record(opDataEnd, make([]byte, 4)).record(opFooter, make([]byte, mcapFooterSize))
	return slices.Concat([]byte(mcapStart), slices.Concat(records...), []byte(end), []byte(mcapMagic))
}

func mcapChannel(id uint16, topic string) []byte {
	return builder{}.record(opSchema, builder{}.u16(id).text("std_msgs/msg/String").text("ros2msg").text("")).
		record(opChannel, builder{}.u16(id).u16(id).text(topic).text(EncodingCDR).text(""))
}

func mcapMessage(channel uint16, time uint64, payload string) []byte {
	return builder{}.record(opMessage, builder{}.u16(channel).u32(0).u64(time).u64(0), []byte(payload))
}

func mcapChunkOf(compression string, plainSize uint64, crc uint32, packed []byte) []byte {
	return builder{}.record(opChunk, builder{}.u64(0).u64(0).u64(plainSize).u32(crc).text(compression).u64(uint64(len(packed))), packed)
}

func mcapChunk(compression string, records ...[]byte) []byte {
	plain := slices.Concat(records...)
	return mcapChunkOf(compression, uint64(len(plain)), crc32.ChecksumIEEE(plain), pack(compression, plain))
}

var sampleMessages = []string{"/a@1=one", "/a@2=two", "/a@3=three"}

func sampleMCAP(compression string) []byte {
	return mcapFile(
		mcapChunk(compression, mcapChannel(1, "/a"), mcapMessage(1, 1, "one"), mcapMessage(1, 2, "two")),
		mcapChunk(compression, mcapMessage(1, 3, "three")))
}

func TestMCAPCompressions(t *testing.T) {
	for _, compression := range []string{"", "zstd", "lz4"} {
		wantRead(t, fileOf(t, sampleMCAP(compression)), sampleMessages)
		wantRead(t, fileOf(t, pack("zstd", sampleMCAP(compression))), sampleMessages)
	}
	packedMessage := mcapMessage(1, 1, string(pack("zstd", []byte("one"))))
	wantRead(t, fileOf(t, mcapFile(mcapChannel(1, "/a"), packedMessage)), sampleMessages[:1])
}

func TestMCAPOverlappingChunksAndUnknownRecords(t *testing.T) {
	unknown := builder{}.record(0x80, []byte("private"))
	wantRead(t, fileOf(t, mcapFile(
		mcapChannel(1, "/a"), unknown,
		mcapChunk("zstd", mcapMessage(1, 4, "d"), unknown, mcapMessage(1, 1, "a")),
		mcapMessage(1, 3, "c"),
		mcapChunk("", mcapMessage(1, 2, "b"), mcapMessage(1, 4, "e")),
	)), []string{"/a@1=a", "/a@2=b", "/a@3=c", "/a@4=d", "/a@4=e"})
}

func TestMCAPIsReadUpToACut(t *testing.T) {
	// Each message of a plain chunk survives by itself; a compressed block is all or nothing.
	for compression, want := range map[string]int{"": 4, "zstd": 3, "lz4": 3} {
		if got := wantEveryCutRead(t, sampleMCAP(compression), 1); got != want {
			t.Errorf("%q: cuts gave %d different outcomes, want %d", compression, got, want)
		}
	}
	zeroed := slices.Concat([]byte(mcapStart), mcapChannel(1, "/a"), mcapMessage(1, 1, "one"), make([]byte, 4096))
	wantRead(t, fileOf(t, zeroed), sampleMessages[:1], "cut short")
}

func TestMCAPDamageIsNamedWithItsPlace(t *testing.T) {
	plain := slices.Concat(mcapChannel(1, "/a"), mcapMessage(1, 1, "one"))
	size := uint64(len(plain))
	for want, record := range map[string][]byte{
		"wrong checksum":                mcapChunkOf("", size, 1, plain),
		`unknown compression "brotli"`:  mcapChunkOf("brotli", size, 0, plain),
		"cannot unpack the zstd data":   mcapChunkOf("zstd", size, 0, plain),
		"cannot unpack the lz4 data":    mcapChunkOf("lz4", size, 0, plain),
		"536870913 bytes is past the":   mcapChunkOf("zstd", maxRecord+1, 0, nil),
		"past the limit of 512 MiB":     builder{opMessage}.u64(1 << 62),
		"not the 5 declared":            mcapChunkOf("", 5, 0, plain),
		"ends inside a record":          mcapChunk("", plain[:size-1]),
		"channel 7, which was never":    mcapMessage(7, 1, ""),
		"though the file is complete":   builder{0x80}.u64(1 << 20),
		"message is too short":          builder{}.record(opMessage, []byte{1}),
		"channel is too short":          builder{}.record(opChannel, builder{}.u16(1).u16(1).u32(99)),
		"wrong checksum of the data be": builder{}.record(opDataEnd, builder{}.u32(1)),
	} {
		wantRefused(t, fileOf(t, mcapFile(record)), want, fmt.Sprintf("record at byte %d:", len(mcapStart)))
	}
}

func TestMCAPFlippedBitsNeverPassUnnoticed(t *testing.T) {
	var file bytes.Buffer
	w := newMCAPWriter(&file, "")
	w.addMessage(w.addChannel(w.addSchema("std_msgs/msg/String", ""), "/a", ""), 1, []byte("one"))
	must(0, w.finish())
	for i := len(mcapMagic); i < file.Len(); i++ {
		flipped := bytes.Clone(file.Bytes())
		flipped[i] ^= 0x10
		c := newCollector(t.Context(), keepAll)
		if err := c.readMCAP(bytes.NewReader(flipped)); err == nil && len(c.recording.Warnings) == 0 {
			t.Errorf("a flipped bit in byte %d of %d passed", i, len(flipped))
		}
	}
}

func TestDeclaredSizesAreNotAllocated(t *testing.T) {
	huge := builder{opMessage}.u64(maxRecord).u16(1).u32(0).u64(0).u64(0)
	path := fileOf(t, slices.Concat([]byte(mcapStart), mcapChannel(1, "/a"), []byte(huge)))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	wantRead(t, path, nil, "cut short")
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > maxRecord/100 {
		t.Errorf("allocated %d bytes for a payload that is not there", after.TotalAlloc-before.TotalAlloc)
	}
}

// checkParsed is the fuzz targets' property: whatever is counted comes back, in time order.
func checkParsed(t *testing.T, parse func(*collector) error) {
	c := newCollector(t.Context(), keepAll)
	defer c.unpacker.close()
	defer c.recording.Close()
	if parse(c) != nil {
		return
	}
	recording := c.finish()
	last := recording.Start
	for message, err := range recording.Messages() {
		if err != nil || message.Time.Before(last) {
			t.Fatalf("message at %v after one at %v: error %v", message.Time, last, err)
		}
		last = message.Time
		message.Topic.Count--
	}
	for _, topic := range recording.Topics {
		if topic.Count != 0 {
			t.Errorf("%q: the count is off by %d", topic.Name, topic.Count)
		}
	}
}

func FuzzMCAP(f *testing.F) {
	for _, compression := range []string{"", "zstd", "lz4"} {
		f.Add(sampleMCAP(compression))
	}
	f.Add(mcapFile(mcapChannel(1, "/a"), mcapMessage(1, 2, "b"), mcapMessage(1, 1, string(pack("zstd", []byte("a"))))))
	f.Fuzz(func(t *testing.T, file []byte) {
		checkParsed(t, func(c *collector) error { return c.readMCAP(bytes.NewReader(file)) })
	})
}
