package floor

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

func TestFloorUnderAnObstacleIsNotSwept(t *testing.T) {
	var a Account
	g := drawn(".#.")
	a.Sweep(g, orb.Point{0, 0.5}, orb.Point{3, 0.5}, 0.5, false)
	if swept := a.Swept.On(g.Placement); swept.Has(raster.Pixel{X: 10, Y: 5}) || !swept.Has(raster.Pixel{X: 9, Y: 5}) {
		t.Error("the obstacle is swept, or its neighbour is not")
	}
}

func TestEveryPixelLeftHasOneReason(t *testing.T) {
	open := reachOf("..#...", "......", "..#...")
	shut := reachOf("..#...", "..#...", "..#...")
	for name, c := range map[string]struct {
		mapped, usable *Reach
		want           map[string]float64
	}{
		"nothing in the way":     {open, open, map[string]float64{NotDriven: 6, NotWorthDetour: 10}},
		"a door shut on the map": {shut, shut, map[string]float64{NotDriven: 6, CutOff: 9}},
		"a box in the doorway":   {open, withBox(open, 2, 1, 3, 2), map[string]float64{NotDriven: 6, CutOff: 9, Blocked: 1}},
	} {
		var a Account
		a.Include(open)
		a.Promise(shut.Placement, shut.Sweepable)
		b, pixels := a.Balance(c.mapped, c.usable, open.NewMask()), 0
		for _, loss := range b.Losses {
			if pixels += loss.Floor.Count(); math.Abs(b.Area(loss.Floor)-c.want[loss.Reason]) > 0.2 {
				t.Errorf("%s: %.2f m² are %s, want %g", name, b.Area(loss.Floor), loss.Reason, c.want[loss.Reason])
			}
		}
		if pixels != b.Job.Count() {
			t.Errorf("%s: %d of %d pixels have a reason", name, pixels, b.Job.Count())
		}
	}
}

func TestShortfallPassesOverScrapsOnly(t *testing.T) {
	p := raster.Placement{Width: 100, Height: 100, Resolution: 0.1}
	for _, c := range []struct {
		reason       string
		side, copies int
		want         string
	}{
		{NotDriven, 4, 6, ""},
		{NotDriven, 4, 7, "1.1 m² not driven over"},
		{CutOff, 6, 1, "0.4 m² cut off"},
		{NotWorthDetour, 9, 5, ""},
		{NoManoeuvre, 9, 5, ""},
		{NotWorthDetour, 11, 1, "1.2 m² not worth"},
	} {
		lost := p.NewMask()
		for i := range c.copies * c.side {
			lost.AddSpan(raster.Span{Y: i + i/c.side, To: c.side})
		}
		b := Balance{Placement: p, Job: p.NewMask().Complement(), Losses: []Loss{{c.reason, lost}}}
		if got := b.Shortfall(0.25, 0.5); !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestScrapsOfAllKindsCountOnceTheySumToATenth(t *testing.T) {
	p := raster.Placement{Width: 100, Height: 100, Resolution: 0.1}
	losses := []Loss{{NotWorthDetour, p.NewMask()}, {NoManoeuvre, p.NewMask()}}
	for y := 0; y < 100; y += 2 {
		losses[y/2%2].Floor.AddSpan(raster.Span{Y: y, To: 21})
	}
	b := Balance{Placement: p, Job: p.NewMask().Complement(), Losses: losses}
	if got := b.Shortfall(0.25, 0.5); !strings.Contains(got, NoManoeuvre) || !strings.Contains(got, NotWorthDetour) {
		t.Errorf("got %q", got)
	}
}
