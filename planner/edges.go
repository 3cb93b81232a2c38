package planner

import (
	"context"

	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/polyline"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/planner/internal/edges"
)

const (
	// toleratedEdgeMiss is the share of the floor's rim that the pass along it may leave.
	toleratedEdgeMiss = 0.008
	// rimPrize is how many times more than other floor the rim is worth. It is thin, and the point of the pass.
	rimPrize = 12
)

// traceEdges finds the outline of the floor. Where a zone ends in the open, the tool's edge keeps to it.
func (j *job) traceEdges() {
	centres := j.reach.Reachable
	if outside := j.floor.Free.Without(j.floor.Asked); outside.Count() > 0 {
		centres = centres.Without(outside.Dilated(j.laneReach()))
	}
	j.outline = edges.Trace(j.floor, centres, j.pitch())
}

// followEdges plans the way along the walls, and leaves the lanes the rest of the floor, from or to the end of that way.
func (p *pass) followEdges(ctx context.Context) error {
	// A way that comes last is planned from the robot's end, backwards.
	last := p.request.Edges == EdgesLast
	robots := make([]edges.Robot, len(p.fleet))
	for robot, m := range p.fleet {
		robots[robot] = edges.Robot{Start: m.start, Speed: p.pixels(m.Speed), Busy: m.Busy / m.Speed}
		if last && m.end != nil {
			robots[robot].Start = *m.end
		}
	}
	ways, err := p.outline.Share(ctx, p.lanes, p.pending, robots, last)
	if err != nil {
		return err
	}
	for robot, way := range ways {
		if way.Equal(robots[robot].Start.Way) {
			ways[robot] = way[:1]
		}
	}
	// Lanes can take up the inner side of the strip, but nothing else comes as near the walls.
	rim := p.pending.Without(p.wanted.Eroded(max(p.laneReach()/2, 1)))
	spec := p.smoothing(rim, ways)
	spec.Prize = rimPrize
	p.edges = p.smoothed(ctx, spec, int(toleratedEdgeMiss*float64(rim.Count())))

	swept := p.floor.NewMask()
	for robot, way := range p.edges {
		m, far := &p.fleet[robot], way[len(way)-1]
		m.Busy += p.seconds(robot, way) * m.Speed
		for i := 1; i < len(way); i++ {
			swept.AddStroke(raster.NewStroke(way[i-1], way[i], p.laneReach()+floor.SweepSlack))
		}
		switch {
		case len(way) == 1:
		case last:
			m.end, p.edges[robot] = new(p.standingAt(far, robots[robot].Start)), polyline.Reversed(way)
		default:
			m.start = p.standingAt(far, m.start)
		}
	}
	p.pending = p.pending.Without(swept)
	return nil
}
