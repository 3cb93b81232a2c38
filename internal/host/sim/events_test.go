package sim

import (
	"testing"

	"github.com/paulmach/orb"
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
	for _, bad := range []string{"", "1,2,3,4", "1,2,3@0.5", "1,2,1,4@0.5", "1,2,3,Inf@0.5", "1,2,3,x@0.5", "1,2,3,4,5@0"} {
		if _, err := ParseObstacle(bad); err == nil {
			t.Errorf("%q was taken", bad)
		}
	}
}
