package floor

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// withWalls is open floor of 0.05 m pixels, with solid boxes.
func withWalls(width, height int, boxes ...orb.Polygon) *raster.Grid {
	g := &raster.Grid{Placement: raster.Placement{Width: 20 * width, Height: 20 * height, Resolution: 0.05}, Data: make([]int8, 400*width*height)}
	raster.Fill(g.Data, Inside(g.Placement, boxes...), Occupied)
	return g
}

// threeRooms has gaps of 0.2 and 0.35 m at x = 3, and one of 0.25 m at x = 7.
func threeRooms() *raster.Grid {
	return withWalls(9, 4, rectangle(3, 0, 3.1, 1), rectangle(3, 1.2, 3.1, 3), rectangle(3, 3.35, 3.1, 4), rectangle(7, 0, 7.1, 2), rectangle(7, 2.25, 7.1, 4))
}

func TestPinchesAreTheWidestWaysIn(t *testing.T) {
	got := fromCorner(Prepare(Spec{Map: threeRooms(), Rules: cleaner})).Outlook(nil)
	want := []Pinch{{orb.Point{3.05, 3.175}, 0.35, 23.2}, {orb.Point{7.05, 2.125}, 0.25, 7.6}}
	if len(got.Pinches) != len(want) || len(got.Warnings) != 1 {
		t.Fatalf("got %+v", got)
	}
	for i, p := range got.Pinches {
		if planar.Distance(p.At, want[i].At) > 0.05 || math.Abs(p.Width-want[i].Width) > 0.01 || math.Abs(p.Area-want[i].Area) > 0.3 {
			t.Errorf("got %v, want %v", p, want[i])
		}
	}
}

func TestTheMarginsCostIsWhatItShutsOff(t *testing.T) {
	with := fromCorner(Prepare(Spec{Map: threeRooms(), Rules: Rules{ToolWidth: 0.5, RobotRadius: 0.15, Margin: 0.05}}))
	without := fromCorner(Prepare(Spec{Map: threeRooms(), Rules: Rules{ToolWidth: 0.5, RobotRadius: 0.15}}))
	got, want := with.Outlook(nil), without.Area(without.Sweepable)-with.Area(with.Sweepable)
	if math.Abs(got.MarginArea-want) > 1e-6 || want < 15 || !strings.Contains(got.Warnings[0], "without the margin") || without.Outlook(nil).MarginArea != 0 {
		t.Errorf("got %+v, want a cost of %v m²", got, want)
	}
}

func TestASmallRoomThatIsWalledInMattersOnlyToAZone(t *testing.T) {
	spec := Spec{Map: withWalls(20, 2, rectangle(18.4, 0, 18.5, 2)), Rules: cleaner}
	if got := fromCorner(Prepare(spec)).Outlook(nil); got.Warnings != nil {
		t.Errorf("got %q", got.Warnings)
	}
	spec.Zone = orb.MultiPolygon{rectangle(0, 0, 20, 1)}
	r := fromCorner(Prepare(spec))
	if got := r.Outlook(nil); got.Shut == "" || got.Pinches != nil || !strings.Contains(got.Warnings[0], "around (19.2, 0.5)") {
		t.Errorf("with a zone: got %+v", got)
	}
	if got := r.Outlook(r.Asked); got.Warnings != nil {
		t.Errorf("with the loss known: got %q", got.Warnings)
	}
}

func TestPaperIsWhatLiesRoundABuilding(t *testing.T) {
	walls := []orb.Polygon{rectangle(2, 2, 8, 2.1), rectangle(2, 5.9, 8, 6), rectangle(2, 2, 2.1, 6), rectangle(7.9, 2, 8, 3.5), rectangle(7.9, 4.5, 8, 6)}
	var trees []orb.Polygon
	for i := range 12 {
		x, y := 1+2.2*float64(i%4), 1+2.3*float64(i/4)+0.3*float64(i%2)
		trees = append(trees, rectangle(x, y, x+1, y+1))
	}
	for name, c := range map[string]struct {
		boxes  []orb.Polygon
		paper  float64
		isShut bool
	}{
		"door shut": {append(walls[:5:5], rectangle(7.9, 3.5, 8, 4.5)), 56, true},
		"door open": {walls, 56, false},
		"a lawn":    {},
		"trees":     {boxes: trees},
	} {
		f, paper := Prepare(Spec{Map: withWalls(10, 8, c.boxes...), Rules: cleaner}), 0.0
		if mask := f.Paper(); mask != nil {
			paper = f.Area(mask)
		}
		if math.Abs(paper-c.paper) > 0.2 || (f.Indoors() != nil) != c.isShut {
			t.Errorf("%s: %v m² of paper, and a shut building is %v", name, paper, f.Indoors() != nil)
		}
	}
}
