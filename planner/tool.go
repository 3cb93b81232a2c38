package planner

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/internal/geom/floor"
	"github.com/fleetcover/fleetcover/internal/geom/motion"
	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// markSweeping switches each robot's tool off wherever that loses no floor. It needs the regions.
func (j *job) markSweeping(result *Result) {
	paths, on := make([]orb.LineString, len(j.fleet)), make([][]bool, len(j.fleet))
	abroad := make([][]bool, len(j.fleet))
	parallel.Each(len(paths), func(robot int) {
		path := project.LineString(result.Assignments[robot].Path.Clone(), j.request.Map.pixelPoint)
		paths[robot], on[robot], abroad[robot] = path, make([]bool, len(path)-1), make([]bool, len(path)-1)
		for step := range abroad[robot] {
			abroad[robot][step] = j.crossesOthers(result.Owner, robot, path[step], path[step+1])
		}
	})
	// A schedule redraws the paths, so that it is no longer known where their passes begin.
	passes := len(j.repeats[0]) + 1
	blurred := j.request.Schedule && passes > 1
	if blurred {
		passes = 1
	}
	for pass := range passes {
		unswept := j.floor.Asked.Clone()
		if pass == 0 && !blurred {
			unswept = j.unswept(unswept)
		} else if pass > 0 {
			unswept = unswept.Intersection(j.floor.DueInPass(pass+1, j.request.Passes))
		}
		// A robot that crosses another's region leaves the floor there to that one, and sweeps only what is then left.
		for _, ownOnly := range []bool{true, false} {
			for robot, path := range paths {
				first, last := 0, len(path)-1
				if pass > 0 {
					first = j.repeats[robot][pass-1]
				}
				if pass < passes-1 {
					last = j.repeats[robot][pass]
				}
				for step := first; step < last; step++ {
					if on[robot][step] || ownOnly && abroad[robot][step] {
						continue
					}
					if stroke := j.floor.ToolStroke(path[step], path[step+1]); blurred {
						on[robot][step] = unswept.Meets(stroke)
					} else {
						on[robot][step] = unswept.Wipe(stroke) > 0
					}
				}
			}
		}
	}
	for robot := range paths {
		if a := &result.Assignments[robot]; len(a.Path) > 1 {
			a.Sweeping = floor.ToolStretches(a.Path, on[robot], j.request.ToolWidth)
		}
	}
}

// crossesOthers says that a good part of a robot's step lies outside its own region.
func (j *job) crossesOthers(owner []int16, robot int, from, to orb.Point) bool {
	const samples, most = 8, 2
	if a, b := raster.PixelAt(from), raster.PixelAt(to); j.ownsLine(owner, robot, a, b, samples) {
		return false
	}
	outside := 0
	for i := range samples {
		p := raster.PixelAt(motion.Between(from, to, (float64(i)+0.5)/samples))
		if !j.floor.Free.InBounds(p) || int(owner[j.floor.Free.Index(p)]) != robot {
			outside++
		}
	}
	return outside > most
}

// ownsLine says that two pixels are in one row or column, fewer than most apart, and that a robot owns all from one to the other.
func (j *job) ownsLine(owner []int16, robot int, a, b raster.Pixel, most int) bool {
	free, stride := j.floor.Free, 1
	if a.X == b.X {
		stride = free.Width
	} else if a.Y != b.Y {
		return false
	}
	first, last := min(free.Index(a), free.Index(b)), max(free.Index(a), free.Index(b))
	if !free.InBounds(a) || !free.InBounds(b) || last-first >= most*stride {
		return false
	}
	for ; first <= last && int(owner[first]) == robot; first += stride {
	}
	return first > last
}
