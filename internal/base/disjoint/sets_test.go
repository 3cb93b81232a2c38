package disjoint

import "testing"

func TestSetsAreNamedByTheirLeastMember(t *testing.T) {
	sets := NewSets(5)
	if !sets.Unite(4, 3) || !sets.Unite(1, 4) || sets.Unite(3, 1) {
		t.Error("Unite misreports which sets were apart")
	}
	for i, want := range []int32{0, 1, 2, 1, 1} {
		if got := sets.Find(int32(i)); got != want {
			t.Errorf("Find(%d) = %d, want %d", i, got, want)
		}
	}
}
