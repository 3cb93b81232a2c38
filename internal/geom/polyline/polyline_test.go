package polyline

import (
	"testing"

	"github.com/paulmach/orb"
)

func TestExtendKeepsOnlyCorners(t *testing.T) {
	got := Extend(nil, orb.LineString{{0, 0}, {1, 0}, {1, 0}, {3, 0}, {2, 0}, {2, 1}}...)
	if want := (orb.LineString{{0, 0}, {3, 0}, {2, 0}, {2, 1}}); !got.Equal(want) || QuarterTurns(got) != 3 {
		t.Errorf("got %v with %g quarter turns, want %v with 3", got, QuarterTurns(got), want)
	}
}
