package bag

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
)

func ros1Record(op byte, data []byte, headerFields ...string) []byte {
	header := builder{}.text("op=" + string(op))
	for _, field := range headerFields {
		header = header.text(field)
	}
	return builder{}.text(string(header)).text(string(data))
}

func ros1Number(name string, value int) string {
	return name + "=" + string(builder{}.u32(uint32(value)))
}

// ros1Start begins a file. An indexStart of 0 marks it unfinished.
func ros1Start(indexStart, chunks int, more ...string) []byte {
	more = append(more, "index_pos="+string(builder{}.u64(uint64(indexStart))), ros1Number("chunk_count", chunks))
	return append([]byte(ros1Magic), ros1Record(ros1BagHeader, nil, more...)...)
}

func ros1File(chunks ...[]byte) []byte {
	body := slices.Concat(chunks...)
	index := bytes.Repeat(ros1Record(ros1ChunkInfo, nil), len(chunks))
	return slices.Concat(ros1Start(len(ros1Start(0, 0))+len(body), len(chunks)), body, index)
}

func ros1ConnectionOf(id int, topic string) []byte {
	return ros1Record(ros1Connection, builder{}.text("type=std_msgs/String"), ros1Number("conn", id), "topic="+topic)
}

func ros1MessageOf(connection int, nanoseconds uint32, payload string) []byte {
	return ros1Record(ros1Message, []byte(payload), ros1Number("conn", connection), "time="+string(builder{}.u32(0).u32(nanoseconds)))
}

func ros1ChunkOf(compression string, records ...[]byte) []byte {
	plain := slices.Concat(records...)
	return ros1Record(ros1Chunk, pack(compression, plain), "compression="+compression, ros1Number("size", len(plain)))
}

func sampleROS1(compression string) []byte {
	return ros1File(
		ros1ChunkOf(compression, ros1ConnectionOf(0, "/a"), ros1MessageOf(0, 1, "one"), ros1MessageOf(0, 2, "two")),
		ros1ChunkOf(compression, ros1ConnectionOf(1, "/a"), ros1MessageOf(1, 3, "three")))
}

func TestROS1JoinsATopicsConnections(t *testing.T) {
	path := fileOf(t, sampleROS1("lz4"))
	wantRead(t, path, sampleMessages)
	want := Topic{Name: "/a", Type: "std_msgs/String", Encoding: EncodingROS1, Count: 3}
	if topics := mustRead(t, path).Topics; len(topics) != 1 || *topics[0] != want {
		t.Errorf("%d topics, the first %+v; want only %+v", len(topics), topics[0], want)
	}
}

func TestROS1IsReadUpToACut(t *testing.T) {
	for compression, want := range map[string]int{"none": 4, "lz4": 3} {
		if got := wantEveryCutRead(t, sampleROS1(compression), 1); got != want {
			t.Errorf("%s: cuts gave %d different outcomes, want %d", compression, got, want)
		}
	}
}

func TestROS1ChunkLeftOpenByACrash(t *testing.T) {
	for compression, warning := range map[string]string{"none": "no index", "lz4": "cut short"} {
		wantRead(t, fileOf(t, slices.Concat(
			ros1Start(0, 0),
			ros1ChunkOf(compression, ros1ConnectionOf(0, "/a"), ros1MessageOf(0, 1, "one")),
			ros1Record(ros1Chunk, nil, "compression="+compression, ros1Number("size", 0)),
			pack(compression, ros1MessageOf(0, 2, "two")),
		)), sampleMessages[:2], warning)
	}
}

func TestROS1DamageIsNamedWithItsPlace(t *testing.T) {
	for want, record := range map[string][]byte{
		`unknown compression "xz"`:      ros1ChunkOf("xz", ros1ConnectionOf(0, "/a")),
		"cannot unpack the bz2 data":    ros1ChunkOf("bz2", ros1ConnectionOf(0, "/a")),
		"past the limit of 512 MiB":     ros1Record(ros1Chunk, []byte{1}, "compression=lz4", ros1Number("size", maxRecord+1)),
		"4294967295 bytes is past":      builder{}.u32(1<<32 - 1),
		"connection 4, which was never": ros1ChunkOf("none", ros1MessageOf(4, 1, "")),
		"header field is malformed":     ros1Record(ros1Message, nil, "conn"),
		"though the file is complete":   builder{}.u32(1 << 20),
	} {
		wantRefused(t, fileOf(t, ros1File(record)), want, fmt.Sprintf("record at byte %d:", len(ros1Start(0, 0))))
	}
	wantRefused(t, fileOf(t, ros1Start(0, 0, "encryptor=rosbag/AesCbcEncryptor")), "rosbag decrypt")
}

func FuzzROS1(f *testing.F) {
	f.Add(sampleROS1("none"))
	f.Add(sampleROS1("lz4"))
	f.Add(slices.Concat(ros1Start(0, 0), ros1Record(ros1Chunk, nil, "compression=bz2"), []byte("BZh91AY&SY")))
	f.Fuzz(func(t *testing.T, file []byte) {
		checkParsed(t, func(c *collector) error { return c.readROS1(bytes.NewReader(file)) })
	})
}
