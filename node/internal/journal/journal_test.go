package journal

import (
	"testing"

	"github.com/paulmach/orb"
)

func TestALongTrailIsThinnedAndKeepsItsEndsAndItsGaps(t *testing.T) {
	const gap = 1001
	rec := record{trail: []Step{{}}}
	for i := 1; i <= 3*mostSteps; i++ {
		rec.keep(Step{Place: orb.Point{float64(i), 0}, Driven: float64(i), Sweeps: i != gap})
	}
	if n := len(rec.trail); n > mostSteps || rec.trail[0].Driven != 0 || rec.trail[n-1].Driven != 3*mostSteps {
		t.Fatalf("%d steps, from %+v to %+v", n, rec.trail[0], rec.trail[n-1])
	}
	for i, step := range rec.trail[1:] {
		if spansGap := rec.trail[i].Driven < gap && gap <= step.Driven; step.Sweeps == spansGap {
			t.Errorf("the step from %v to %v sweeps: %v", rec.trail[i].Driven, step.Driven, step.Sweeps)
		}
	}
}
