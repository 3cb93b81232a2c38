package render

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/planner"
)

// drawRobots marks each robot where it is or, failing that, where it starts, and names it where there is room.
func (p *picture) drawRobots(c canvas) {
	smallest, style := 7.0, textStyle{size: 13, bold: true}
	if len(p.robots) > 24 {
		smallest, style.size = 5, 10
	}
	radius := min(max(p.Options.RobotRadius*p.view.scale, smallest), 40)
	// A body too small to make out gets the same marker as a disc.
	body, _ := motion.ParseFootprint(p.Options.Footprint)
	if body != nil && body.Outer*p.view.scale < smallest {
		body, radius = nil, smallest
	}
	var taken []orb.Bound
	var marked []robot
	for _, r := range p.robots {
		var pose planner.Pose
		switch {
		case r.body != nil:
			pose = r.body.Pose
		case r.share != nil:
			pose = r.share.Start
		default:
			continue
		}
		if centre := p.view.toPage(orb.Point{pose.X, pose.Y}); p.view.page.Contains(centre) {
			bound, hasFailed := centre.Bound().Pad(radius), r.body != nil && r.body.Failed
			if body != nil {
				bound = p.drawBody(c, body, pose, r.paint, hasFailed)
			} else {
				drawMarker(c, centre, -pose.Yaw, radius, r.paint, hasFailed)
			}
			taken, marked = append(taken, bound), append(marked, r)
		}
	}
	for i, r := range marked {
		if r.name == "" {
			continue
		}
		style.paint = mix(r.paint, ink, 0.25)
		name := style.fit(r.name, 140)
		if tag, ok := p.placeTag(taken[i], style.width(name)+6, style.size+3, taken); ok {
			fillBox(c, tag, translucent(paper, 0.9))
			c.write(name, orb.Point{tag.Min[0] + 3, tag.Max[1] - style.size*0.27}, style)
			taken = append(taken, tag)
		}
	}
}

func drawMarker(c canvas, centre orb.Point, angle, radius float64, paint colour, hasFailed bool) {
	c.fill([]orb.Ring{circle(centre, radius+2.5)}, ink)
	c.fill([]orb.Ring{circle(centre, radius+1.3)}, paper)
	if !hasFailed {
		c.fill([]orb.Ring{circle(centre, radius)}, paint)
		c.fill([]orb.Ring{arrowhead(centre, angle, 0.65*radius)}, paper)
		return
	}
	c.fill([]orb.Ring{circle(centre, radius)}, failed)
	drawCross(c, centre, radius)
}

// placeTag finds a free place beside a marker, if possible where it cannot be taken for a neighbour's.
func (p *picture) placeTag(marker orb.Bound, width, height float64, taken []orb.Bound) (orb.Bound, bool) {
	const gap = 4
	centre := marker.Center()
	xs := [3]float64{marker.Min[0] - gap - width, centre[0] - width/2, marker.Max[0] + gap}
	ys := [3]float64{marker.Min[1] - gap - height, centre[1] - height/2, marker.Max[1] + gap}
	for _, room := range []float64{3 * gap, 0} {
		for _, side := range [][2]int{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {2, 0}, {0, 0}, {2, 2}, {0, 2}} {
			tag := box(xs[side[0]], ys[side[1]], width, height)
			crowds := func(other orb.Bound) bool { return other != marker && tag.Pad(room).Intersects(other) }
			if p.view.page.Contains(tag.Min) && p.view.page.Contains(tag.Max) && !slices.ContainsFunc(taken, crowds) {
				return tag, true
			}
		}
	}
	return orb.Bound{}, false
}
