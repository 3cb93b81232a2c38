package polyline

import (
	"testing"

	"github.com/paulmach/orb"
)

func TestTimetableGivesTheEndOfAWait(t *testing.T) {
	timetable := NewTimetable(orb.LineString{{0, 0}, {2, 0}, {2, 0}, {2, 4}}, []float64{0, 2, 7, 9})
	for at, want := range map[float64]float64{0: 0, 1: 1, 2: 7, 4: 8, 6: 9} {
		if got := timetable.Leaves(at); got != want {
			t.Errorf("leaves %g m at %g s, want %g", at, got, want)
		}
	}
}
