package motion

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

const (
	mostCorners = 64
	// A footprint's coordinates are at most largestFootprint metres, and its sides at least thinnestFootprint from its origin.
	largestFootprint, thinnestFootprint = 100, 1e-3
	footprintExample                    = "[[0.5, 0.3], [0.5, -0.3], [-0.2, -0.3], [-0.2, 0.3]]"
)

// ParseFootprint reads a polygon in Nav2's spelling. As in Nav2, no text and an empty list are no polygon, which gives nil.
// A hollow in the polygon counts as part of the body.
func ParseFootprint(text string) (*Body, error) {
	var pairs [][]*float64
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	if json.Unmarshal([]byte(text), &pairs) != nil || pairs == nil ||
		slices.ContainsFunc(pairs, func(pair []*float64) bool { return len(pair) != 2 || slices.Contains(pair, nil) }) {
		return nil, fmt.Errorf("the footprint %.60q is no list of [x, y] pairs; write it as in %s", text, footprintExample)
	}
	if len(pairs) == 0 {
		return nil, nil
	}
	var ring []orb.Point
	for _, pair := range pairs {
		if math.Hypot(*pair[0], *pair[1]) > largestFootprint {
			return nil, fmt.Errorf("the footprint has a corner at [%g, %g]; give metres from the robot's base", *pair[0], *pair[1])
		}
		ring = append(ring, orb.Point{*pair[0], *pair[1]})
	}
	if ring = slices.Compact(ring); len(ring) > 1 && ring[0] == ring[len(ring)-1] {
		ring = ring[1:]
	}
	if len(ring) < 3 || len(ring) > mostCorners {
		return nil, fmt.Errorf("the footprint has %d corners; give from 3 to %d, as in %s", len(ring), mostCorners, footprintExample)
	}
	if len(hull(ring)) < 3 {
		return nil, errors.New("the footprint's corners lie on one line; give it a width and a length")
	}
	if at, crosses := selfCrossing(ring); crosses {
		return nil, fmt.Errorf("the footprint crosses itself at [%.3g, %.3g]; list its corners in order round the body", at[0], at[1])
	}
	body := NewBody(ring)
	if body.Inner < thinnestFootprint {
		return nil, errors.New("the footprint does not surround [0, 0]; measure its corners from the point that the robot turns about")
	}
	return body, nil
}

// selfCrossing finds a point that two sides of a ring share, although they are not neighbours.
func selfCrossing(ring []orb.Point) (orb.Point, bool) {
	n := len(ring)
	for i := range n {
		for k := i + 2; k < n && (i > 0 || k < n-1); k++ {
			if distance, share, _ := Nearest(ring[i], ring[i+1], ring[k], ring[(k+1)%n]); distance < 1e-9 {
				at := Between(ring[i], ring[i+1], share)
				return orb.Point{math.Round(at[0]*1e6)/1e6 + 0, math.Round(at[1]*1e6)/1e6 + 0}, true
			}
		}
	}
	return orb.Point{}, false
}

// Radii are those of the largest disc within a body and of the smallest round it. Without a footprint, the body is a disc of some radius.
func Radii(footprint string, radius float64) (inner, outer float64) {
	if body, _ := ParseFootprint(footprint); body != nil {
		return body.Inner, body.Outer
	}
	return radius, radius
}

// String writes the body as Nav2 does.
func (b *Body) String() string {
	text, _ := json.Marshal(b.Corners)
	return string(text)
}
