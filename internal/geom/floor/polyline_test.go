package floor

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestExtendKeepsOnlyCorners(t *testing.T) {
	got := Extend(nil, orb.LineString{{0, 0}, {1, 0}, {1, 0}, {3, 0}, {2, 0}, {2, 1}}...)
	if want := (orb.LineString{{0, 0}, {3, 0}, {2, 0}, {2, 1}}); !got.Equal(want) || QuarterTurns(got) != 3 {
		t.Errorf("got %v with %g quarter turns, want %v with 3", got, QuarterTurns(got), want)
	}
}

func TestTightenPullsAPathRoundAPost(t *testing.T) {
	f := roomWith(3, post)
	taut := f.Tighten(orb.LineString{{10, 20}, {10, 25}, {30, 25}, {30, 20}})
	for i := 1; i < len(taut); i++ {
		if !f.Clear(taut[i-1], taut[i]) {
			t.Errorf("segment %d of %v is not clear", i, taut)
		}
	}
	if taut[0] != (orb.Point{10, 20}) || taut[len(taut)-1] != (orb.Point{30, 20}) || planar.Length(taut) > 23 {
		t.Errorf("%v is %.1f long; the shortest way is 20.9", taut, planar.Length(taut))
	}
}
