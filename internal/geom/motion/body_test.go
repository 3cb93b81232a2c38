package motion

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func TestFootprintsAreReadOrRefusedWithTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "[]": "",
		"[[1,1],[1,-1],[-1,-1],[-1,1],[1,1]]": "",
		"[[1,1],[0.2,0],[1,-1],[-1,0]]":       "",
		"[[1,1],[-1,-1],[1,-1],[-1,1]]":       "crosses itself at [0, 0]",
		"[[1,1],[1,-1]]":                      "2 corners",
		"[[1,0],[2,0],[-1,0]]":                "one line",
		"[[1,1],[2,1],[2,2]]":                 "does not surround",
		"[[550,280],[550,-280],[-250,0]]":     "give metres",
		"[[1,1,1],[1,-1],[-1,0]]":             "pairs",
		"[[1,null],[1,-1],[-1,0]]":            "pairs",
		"null":                                "pairs",
		"0.5":                                 "pairs",
	} {
		if _, err := ParseFootprint(text); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func TestSweepsAndSwingsAgreeWithMovingTheBodyInSmallSteps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	body, _ := ParseFootprint("[[0.55,0.2],[0.4,-0.3],[-0.25,-0.28],[-0.1,0.3]]")
	meets := func(b *Body, p orb.Point, move Piece) bool {
		for share := 0.0; share <= 1; share += 1.0 / 256 {
			if corners := b.At(Pose{}.After(Piece{share * move.Length, share * move.Turn})); planar.RingContains(append(corners, corners[0]), p) {
				return true
			}
		}
		return false
	}
	wider, hits := body.Padded(0.01), 0
	for range 1500 {
		p, distance, turn := orb.Point{2*random.Float64() - 0.7, 1.4*random.Float64() - 0.7}, random.Float64(), 6*random.Float64()-3
		sweeps, swings := body.Sweeps(p[0], p[1], distance), body.Sweeps(p[0], p[1], 0) || body.Swings(p[0], p[1], math.Cos(turn), math.Sin(turn))
		for move, got := range map[Piece]bool{{Length: distance}: sweeps, {Turn: turn}: swings} {
			if got && !meets(wider, p, move) || !got && meets(body, p, move) {
				t.Fatalf("%v meets %v: got %v", move, p, got)
			}
			if got {
				hits++
			}
		}
	}
	if hits < 500 {
		t.Errorf("only %d points were met", hits)
	}
}

func TestPaddingAndOverlap(t *testing.T) {
	body, _ := ParseFootprint("[[0.55,0.28],[0.55,-0.28],[-0.25,-0.28],[-0.25,0.28]]")
	if padded := body.Padded(0.1); math.Abs(padded.Inner-0.35)+math.Abs(padded.Left-0.38) > 1e-9 || padded.Outer < body.Outer+0.1 || padded.Outer > body.Outer+0.109 {
		t.Errorf("padded by 0.1, the body is %+v", padded)
	}
	for other, want := range map[Pose]bool{
		{orb.Point{0, 0.57}, 0}: false, {orb.Point{0, 0.55}, 0}: true, {orb.Point{0, 0.57}, 0.2}: true,
		{orb.Point{1.11, 0}, math.Pi}: false, {orb.Point{1.09, 0}, math.Pi}: true,
	} {
		if body.Overlaps(Pose{}, other) != want {
			t.Errorf("the overlap with %v is not %v", other, want)
		}
	}
}
