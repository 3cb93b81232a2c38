package bag

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSpoolSortsStablyAtAnyLimit(t *testing.T) {
	for _, limit := range []int{0, 1000, 20_000, 1 << 30} {
		random := rand.New(rand.NewPCG(1, 2))
		s := &spool{limit: limit}
		defer s.close()
		var want []entry
		for i := range 500 {
			want = append(want, entry{int64(i/4 + random.IntN(30)), i % 3, fmt.Appendf(nil, "%*d", random.IntN(200), i)})
			must(0, s.add(want[i]))
			if s.size > limit {
				t.Fatalf("limit %d: %d bytes wait in memory", limit, s.size)
			}
		}
		slices.SortStableFunc(want, func(a, b entry) int { return cmp.Compare(a.time, b.time) })
		for _, count := range []int{len(want), 7} {
			var got []entry
			must(0, s.each(func(e entry) bool {
				got = append(got, entry{e.time, e.topic, slices.Clone(e.data)})
				return len(got) < count
			}))
			if !reflect.DeepEqual(got, want[:count]) {
				t.Errorf("limit %d: the first %d entries differ from a stable sort's", limit, count)
			}
		}
	}
}

func TestSpoolWithoutRoomNamesTheCure(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	if err := new(spool).add(entry{}); err == nil || !strings.Contains(err.Error(), "set TMPDIR") {
		t.Errorf("error = %v, want advice to set TMPDIR", err)
	}
}
