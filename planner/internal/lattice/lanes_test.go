package lattice

import "testing"

func TestLanesFitBetweenTheWalls(t *testing.T) {
	// Two rooms of 3.3 and 5.6 pitches, whose walls no even lattice meets.
	spec := specOf(drawn(200, 96, func(_, y float64) bool { return y < 33 || y >= 40 }), 4, 10)
	l := mustBuild(t, spec)
	for i := 1; i < len(l.areas[0].rows); i++ {
		if gap := l.areas[0].rows[i] - l.areas[0].rows[i-1]; gap > 10+1e-9 {
			t.Errorf("lanes are %g apart", gap)
		}
	}
	lanes := map[float64]bool{}
	for _, w := range l.waypoints {
		lanes[w.at[1]] = true
	}
	if len(lanes) != 4+6 {
		t.Errorf("waypoints lie on %d lines, want 4 and 6 straight lanes", len(lanes))
	}
}
