package ros

import (
	"bytes"
	"testing"
)

func TestCutHeaderGivesLittleEndian(t *testing.T) {
	want := newRequestHeader(0x0102, 3)
	for order, payload := range [][]byte{
		{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 0, 0, 0, 3, 9},
		insertHeader([]byte{0, 1, 0, 0, 9}, want),
	} {
		if header, rest, ok := cutHeader(payload); !ok || header != want || !bytes.Equal(rest, []byte{0, byte(order), 0, 0, 9}) {
			t.Errorf("byte order %d gives %x and %x", order, header, rest)
		}
	}
	if _, _, ok := cutHeader(make([]byte, 19)); ok {
		t.Error("a short payload has a header")
	}
}
