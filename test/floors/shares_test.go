package floors

import (
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/planner"
)

// The rear robot of a dock can be hemmed in by the others' ways out, and no polish then gets it more floor.
func TestDockedFleetsShareAnOfficeEvenly(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		g := mapgen.Office(22, 14, 0.05, seed)
		robots, err := mapgen.Dock(g, 3, 0.4, orb.Point{2, 7})
		if err != nil {
			t.Fatal(err)
		}
		result, err := planner.Plan(t.Context(), planner.Request{Map: g, Robots: robots, Options: planner.DefaultOptions()})
		if err != nil {
			t.Fatal(err)
		}
		if uneven := 3 * result.Makespan / result.Total; uneven > 1.05 {
			t.Errorf("seed %d: the longest path is %.2f times the mean", seed, uneven)
		}
	}
}
