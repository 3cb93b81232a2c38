package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/palette"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/planner"
)

// Measures of the page, in points.
const (
	narrowestPage = 720
	pageMargin    = 24
	axisRoom      = 34
	headerHeight  = 72
)

// picture is a scene laid out on a page.
type picture struct {
	Scene
	width, height float64
	view          view
	robots        []robot
	legend        legend
}

// robot gathers what a scene says of one robot.
type robot struct {
	name   string
	paint  colour
	share  *planner.Assignment
	body   *Body
	driven orb.LineString
}

func newPicture(scene Scene, side float64) *picture {
	if scene.Plan == nil {
		scene.Plan = &planner.Result{}
	}
	scene.Map = gridmsg.FromRaster(floor.Read(gridmsg.Raster(scene.Map), gridmsg.Legend(scene.Options)).Grid)
	p := &picture{Scene: scene, view: newView(crop(scene), side), robots: gatherRobots(scene)}
	width, height := p.view.size()
	p.width = max(width+2*pageMargin+axisRoom, narrowestPage)
	p.view.page = box(math.Round((p.width-width+axisRoom)/2), headerHeight, width, height)
	p.legend = newLegend(p, p.view.page.Max[1]+axisRoom)
	p.height = p.legend.bottom + pageMargin/2
	return p
}

func gatherRobots(scene Scene) []robot {
	var robots []robot
	for i, body := range scene.Bodies {
		robots = append(robots, robot{name: body.Name, body: &scene.Bodies[i]})
	}
	for i := range scene.Plan.Assignments {
		share := &scene.Plan.Assignments[i]
		at := slices.IndexFunc(robots, func(r robot) bool { return r.share == nil && (r.name == share.Name || r.name == "") })
		if at < 0 {
			at, robots = len(robots), append(robots, robot{})
		}
		robots[at].name, robots[at].share = share.Name, share
	}
	for i, track := range scene.Tracks {
		if i == len(robots) {
			robots = append(robots, robot{})
		}
		robots[i].driven = track
	}
	for i := range robots {
		robots[i].paint = palette.Robot(i)
	}
	return robots
}

// lane is the distance between lanes, in points.
func (p *picture) lane() float64 {
	if p.Options.ToolWidth <= 0 {
		return 20
	}
	return p.Options.ToolWidth * (1 - p.Options.Overlap) * p.view.scale
}

// zoom is the pixels a point that keep lanes apart, within reason.
func (p *picture) zoom() float64 {
	const clearLane, largest = 7, 3
	return min(math.Ceil(2*max(clearLane/p.lane(), 1))/2, largest)
}

func (p *picture) draw(c canvas) {
	c.paste(p.backdrop(c.zoom()), p.view.page)
	if p.Swept == nil {
		p.drawRegions(c)
	}
	p.drawMissed(c)
	if p.Keepout != nil || p.Terrain != nil {
		c.paste(p.overlay(c.zoom()), p.view.page)
	}
	c.fill(p.view.rings(p.Exclusions...), translucent(keepoutTint, 0.35))
	c.stroke(asLines(p.view.rings(p.Boundary...)), 1.5, keepoutTint)
	p.drawPaths(c)
	for _, polygon := range p.Zone {
		for _, ring := range polygon {
			c.stroke(dashes(p.view.lines(orb.LineString(ring))), 2, ink)
		}
	}
	p.drawRooms(c, p.Rooms)
	p.drawPinches(c)
	p.drawRobots(c)
	p.drawFrame(c)
	p.legend.draw(c)
}

func (p *picture) drawRegions(c canvas) {
	for _, r := range p.robots {
		if r.share == nil {
			continue
		}
		rings := p.view.rings(r.share.Region...)
		c.fill(rings, translucent(r.paint, 0.22))
		if len(p.robots) > palette.Distinct { // neighbours may then be of like colour
			c.stroke(asLines(rings), 1, translucent(ink, 0.7))
		}
	}
}

func (p *picture) drawMissed(c canvas) {
	for _, kind := range missReasons {
		var outlines []orb.Polygon
		for _, missed := range p.Plan.Missed {
			if missed.Reason == kind.reason {
				outlines = append(outlines, missed.Outline)
			}
		}
		c.fill(p.view.rings(outlines...), kind.colour)
	}
}

func (p *picture) drawPaths(c canvas) {
	width := min(max(p.lane()/7, 0.4), 3.5)
	inProgress := p.Swept != nil || len(p.Tracks) > 0
	for _, r := range p.robots {
		if r.share == nil {
			continue
		}
		if inProgress {
			c.stroke(p.view.lines(r.share.Path), width*0.7, translucent(r.paint, 0.35))
			continue
		}
		var lines []orb.LineString
		sweeping, transit := byTool(r.share)
		for _, stretch := range sweeping {
			lines = append(lines, p.view.lines(stretch)...)
		}
		for _, stretch := range transit {
			c.stroke(dashes(p.view.lines(stretch)), width*0.6, r.paint)
		}
		c.stroke(lines, width, r.paint)
		for _, back := range r.share.Reverse {
			drawReversing(c, p.view.lines(r.share.Path[back[0]:back[1]+1]), width, r.paint)
		}
		if p.lane() >= 8 {
			c.fill(arrows(lines, 2.6*width), r.paint)
		}
	}
	for _, r := range p.robots {
		c.stroke(p.view.lines(r.driven), width, r.paint)
	}
}

// byTool splits a path into the stretches with the tool on and those with it off.
func byTool(a *planner.Assignment) (sweeping, transit []orb.LineString) {
	if a.Sweeping == nil {
		return []orb.LineString{a.Path}, nil
	}
	from := 0
	for _, on := range a.Sweeping {
		if on[0] > from {
			transit = append(transit, a.Path[from:on[0]+1])
		}
		sweeping, from = append(sweeping, a.Path[on[0]:on[1]+1]), on[1]
	}
	if from < len(a.Path)-1 {
		transit = append(transit, a.Path[from:])
	}
	return sweeping, transit
}

// arrows show which way a path runs, on a straight stretch every so often.
func arrows(lines []orb.LineString, size float64) []orb.Ring {
	var heads []orb.Ring
	for _, line := range lines {
		since := math.Inf(1)
		for i := 1; i < len(line); i++ {
			from, to := line[i-1], line[i]
			length := planar.Distance(from, to)
			if since += length; since > 45*size && length > 4*size {
				angle := math.Atan2(to[1]-from[1], to[0]-from[0])
				heads, since = append(heads, arrowhead(towards(from, angle, length/2), angle, size)), length/2
			}
		}
	}
	return heads
}

func dashes(lines []orb.LineString) []orb.LineString {
	const period, dash = 12, 7
	var pieces []orb.LineString
	for _, line := range lines {
		phase := 0.0
		for i := 1; i < len(line); i++ {
			from, to := line[i-1], line[i]
			length, angle := planar.Distance(from, to), math.Atan2(to[1]-from[1], to[0]-from[0])
			for start := -phase; start < length; start += period {
				if start+dash > 0 {
					pieces = append(pieces, orb.LineString{towards(from, angle, max(start, 0)), towards(from, angle, min(start+dash, length))})
				}
			}
			phase = math.Mod(phase+length, period)
		}
	}
	return pieces
}
