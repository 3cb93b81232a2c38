package render

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// drawBody draws a footprint to scale, and gives the box round it.
func (p *picture) drawBody(c canvas, body *motion.Body, pose planner.Pose, paint colour, hasFailed bool) orb.Bound {
	at := orb.Point{pose.X, pose.Y}
	corners := body.At(motion.Pose{At: at, Yaw: pose.Yaw})
	outline, centre, size := p.view.rings(orb.Polygon{append(corners, corners[0])}), p.view.toPage(at), 0.8*body.Inner*p.view.scale
	c.stroke(asLines(outline), 5, ink)
	c.stroke(asLines(outline), 2.6, paper)
	if hasFailed {
		c.fill(outline, failed)
		drawCross(c, centre, size/0.65)
	} else {
		c.fill(outline, paint)
		c.fill([]orb.Ring{arrowhead(centre, -pose.Yaw, size)}, paper)
	}
	bound := centre.Bound()
	for _, corner := range corners {
		bound = bound.Extend(p.view.toPage(corner))
	}
	return bound
}

func drawCross(c canvas, centre orb.Point, radius float64) {
	bar := func(angle float64) orb.LineString {
		return orb.LineString{towards(centre, angle, 0.65*radius), towards(centre, angle, -0.65*radius)}
	}
	c.stroke([]orb.LineString{bar(math.Pi / 4), bar(-math.Pi / 4)}, radius/3.5, paper)
}

// drawReversing draws lines hollow.
func drawReversing(c canvas, lines []orb.LineString, width float64, paint colour) {
	c.stroke(lines, 1.3*width, mix(paint, ink, 0.4))
	c.stroke(lines, 0.55*width, paper)
}
