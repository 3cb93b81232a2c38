package sim

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/planner"
)

func TestParseEvents(t *testing.T) {
	if got, err := ParseFailure("r2@0.3"); err != nil || got != (Failure{Robot: "r2", At: 0.3}) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := ParseObstacle("5, -2,4,3@1"); err != nil || got != (Obstacle{Box: orb.Bound{Min: orb.Point{4, -2}, Max: orb.Point{5, 3}}, At: 1}) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, bad := range []string{"", "r2", "@0.3", "r2@30", "r2@-1", "r2@NaN", "r2@"} {
		if _, err := ParseFailure(bad); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
	for _, bad := range []string{"", "1,2,3,4", "1,2,3@0.5", "1,2,1,4@0.5", "1,2,3,Inf@0.5", "1,2,3,x@0.5", "1,2,3,4,5@0", "1,2,3,4@0.5-0.5", "1,2,3,4@0.5-", "1,2,3,4@0.5-2", "1,2,3,4@-0.5"} {
		if _, err := ParseObstacle(bad); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}

func TestABoxComesAndGoes(t *testing.T) {
	box, err := ParseObstacle("-1,3,2,4@25e-2-0.5")
	if err != nil {
		t.Fatal(err)
	}
	fleet, script := NewFleet(room(), []planner.Robot{robotAt("a", 0.5, 1)}, Model{}), Script{Obstacles: []Obstacle{box}}
	fleet.Robots[0].Follow(pathThrough(orb.Point{0.5, 1}, orb.Point{4.5, 1}))
	fleet.Step(100 * time.Millisecond)
	for second, want := range []string{"", "a box appears at (0.50, 3.50)", "a box goes from (0.50, 3.50)", ""} {
		news, changed := script.Play(fleet, map[string]float64{"a": 4})
		if strings.Join(news, "") != want || changed != (want != "") || slices.Contains(fleet.Map().Data, 100) != (second == 1) {
			t.Errorf("after %d m: %q, or the map is wrong", second, news)
		}
		fleet.Step(time.Second)
	}
}
