package floor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// longBody is 16 x 6 pixels, 11 of them ahead.
const longBody = "[[1.1,0.3],[1.1,-0.3],[-0.5,-0.3],[-0.5,0.3]]"

// vehicleFloor is 80 x 60 pixels of 0.1 m, with posts.
func vehicleFloor(rules Rules, posts ...raster.Pixel) *Floor {
	grid := &raster.Grid{Placement: raster.Placement{Width: 80, Height: 60, Resolution: 0.1}, Data: make([]int8, 80*60)}
	for _, p := range posts {
		grid.Data[p.Y*80+p.X] = Occupied
	}
	rules.ToolWidth, rules.RobotRadius = 1, 0.3
	return Prepare(Spec{Map: grid, Rules: rules})
}

func TestSpaceSaysWhichPathsCanBeDriven(t *testing.T) {
	pivots, steers := Rules{Footprint: longBody}, Rules{Steering: motion.Steering{TurningRadius: 1}}
	reverses := Rules{Footprint: longBody, Steering: motion.Steering{Reverse: true}}
	for name, c := range map[string]struct {
		rules  Rules
		path   orb.LineString
		drives bool
	}{
		"along the edge":                  {pivots, orb.LineString{{10, 2.5}, {60, 2.5}}, true},
		"along it with a margin":          {Rules{Footprint: longBody, Margin: 0.1}, orb.LineString{{10, 2.5}, {60, 2.5}}, false},
		"the nose off the map":            {pivots, orb.LineString{{10, 10}, {70, 10}}, false},
		"the tail swinging off it":        {pivots, orb.LineString{{10, 2.5}, {20, 2.5}, {20, 20}}, false},
		"swinging towards a post":         {pivots, orb.LineString{{10, 24}, {34, 24}, {34, 45}}, false},
		"swinging away from it":           {pivots, orb.LineString{{10, 24}, {34, 24}, {34, 15}}, true},
		"backing along the edge":          {reverses, orb.LineString{{10, 2.5}, {60, 2.5}, {20, 2.5}}, true},
		"the same without leave":          {pivots, orb.LineString{{10, 2.5}, {60, 2.5}, {20, 2.5}}, false},
		"a corner when steered":           {steers, orb.LineString{{10, 10}, {30, 10}, {30, 20}}, false},
		"setting off at an angle":         {steers, orb.LineString{{10, 10}, {30, 20}}, false},
		"a slight bend between straights": {steers, orb.LineString{{10, 10}, {30, 10}, {50, 13}}, true},
	} {
		if _, drives := vehicleFloor(c.rules, raster.Pixel{X: 40, Y: 30}).Space().Drives(c.path, 0); drives != c.drives {
			t.Errorf("%s: got %v", name, drives)
		}
	}
}

func TestAMoveThatFitsItsStencilCanBeDriven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var posts []raster.Pixel
	for range 8 {
		posts = append(posts, raster.Pixel{X: random.IntN(80), Y: random.IntN(60)})
	}
	for _, footprint := range []string{"", longBody} {
		space, fits, refusals := vehicleFloor(Rules{Footprint: footprint}, posts...).Space(), 0, 0
		for range 20 {
			yaw, piece := 7*random.Float64(), motion.Piece{Length: 1 + 10*random.Float64(), Turn: 2*random.Float64() - 1}
			stencil := space.Stencil(yaw, piece)
			for range 100 {
				at := raster.Pixel{X: random.IntN(80), Y: random.IntN(60)}
				from := motion.Pose{At: at.Centre(), Yaw: yaw}
				path, _ := motion.Pen{Chord: piece.Length / 60}.Draw(nil, from, []motion.Piece{piece}, from.After(piece).At)
				switch _, drives := space.Drives(path, yaw); {
				case stencil.FitsAt(at) && !drives:
					t.Fatalf("%q fits %v at %v, but cannot drive it", footprint, piece, from)
				case stencil.FitsAt(at):
					fits++
				case drives:
					refusals++
				}
			}
		}
		if fits < 300 || refusals > fits/10 {
			t.Errorf("%q fits %d times, and is refused %d times although it could drive", footprint, fits, refusals)
		}
	}
}

func TestAGateKnowsHowItIsCrossed(t *testing.T) {
	space := vehicleFloor(Rules{Footprint: longBody}, raster.Pixel{X: 40, Y: 24}, raster.Pixel{X: 40, Y: 36}).Space()
	var gates []Gate
	for gate := range space.Gates(orb.Point{20, 25}, orb.Point{60, 35}) {
		gates = append(gates, gate)
	}
	if len(gates) != 1 || math.Abs(gates[0].Skew-math.Sin(math.Atan(0.25)))+math.Abs(gates[0].Yaw)+math.Abs(gates[0].At[0]-40)+math.Abs(gates[0].At[1]-30) > 1e-9 {
		t.Errorf("got %+v", gates)
	}
}

func TestANewObstacleBlocksTheSwingOfABodyThatADiscWouldPass(t *testing.T) {
	route := polyline.NewRoute(orb.LineString{{1, 2.4}, {3.4, 2.4}, {3.4, 4.5}})
	for footprint, want := range map[string]bool{"": false, longBody: true} {
		before, after := vehicleFloor(Rules{Footprint: footprint}), vehicleFloor(Rules{Footprint: footprint}, raster.Pixel{X: 40, Y: 30})
		if _, blocked := after.Reach([]bool{true}).Since(before.Reach([]bool{true})).Blocks(route, 0, 0); blocked != want {
			t.Errorf("%q is blocked: %v", footprint, blocked)
		}
	}
}
