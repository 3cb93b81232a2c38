package reportfile

import (
	"slices"

	"github.com/fleetcover/fleetcover/internal/format/planfile"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
	"github.com/fleetcover/fleetcover/internal/rosdata/gridmsg"
	"github.com/fleetcover/fleetcover/node"
)

// effort is the metres that a robot has driven in this job, and the seconds that it has worked.
func effort(robot node.RobotReport, trail []node.Step) (driven, worked float64) {
	if len(trail) == 0 {
		return robot.Driven, 0
	}
	return robot.Driven - trail[0].Driven, trail[len(trail)-1].Worked.Seconds()
}

// sweptFloor is the part of the job that is swept.
func sweptFloor(job node.Report) *raster.Mask {
	width, height := job.Map.Width, job.Map.Height
	return raster.FromFlags(width, height, job.Swept).Intersection(raster.FromFlags(width, height, job.Sweepable))
}

// creditRobots gives each swept pixel to the robot that passed it first. Floor swept before a restart is nobody's.
func (r *Report) creditRobots(job node.Report) {
	// A trail cuts the corners of the true track, and strays from it with the poses' noise, by up to so many metres.
	const slack = 0.3
	type stride struct {
		robot    int16
		from, to *node.Step
	}
	var strides []stride
	for i, trail := range job.Trails {
		for k := 1; k < len(trail); k++ {
			if trail[k].Sweeps {
				strides = append(strides, stride{int16(i), &trail[k-1], &trail[k]})
			}
		}
	}
	slices.SortStableFunc(strides, func(a, b stride) int { return a.to.At.Compare(b.to.At) })

	p, left, pixels := gridmsg.Raster(job.Map).Placement, sweptFloor(job), make([]int, len(job.Robots))
	r.Sweepers = slices.Repeat([]int16{-1}, p.Width*p.Height)
	for _, beyond := range []float64{0, slack} {
		radius := min((job.Options.ToolWidth/2+beyond)/p.Resolution+0.5, float64(p.Width+p.Height))
		for _, s := range strides {
			for span := range raster.NewStroke(p.ToPixels(s.from.Place), p.ToPixels(s.to.Place), radius).Spans(p.Height) {
				pixels[s.robot] += left.CountSpan(span)
				for x := max(span.From, 0); x < min(span.To, p.Width); x++ {
					if pixel := (raster.Pixel{X: x, Y: span.Y}); left.Has(pixel) {
						r.Sweepers[left.Index(pixel)] = s.robot
					}
				}
				left.RemoveSpan(span)
			}
		}
	}
	for i, count := range pixels {
		r.Robots[i].SweptArea = planfile.Figure(p.AreaOf(count))
	}
}
