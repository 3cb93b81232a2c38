package planner

import (
	"iter"
	"math"
	"sort"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/geom/motion"
)

// checkBodiesApart follows the scheduled footprints of robots that start or end too near to swing clear of each other.
// The schedule keeps all others further apart than that.
func (j *job) checkBodiesApart(assignments []Assignment) error {
	body, _ := motion.ParseFootprint(j.request.Footprint)
	if body == nil {
		return nil
	}
	for first, a := range assignments {
		for second, b := range assignments {
			nearest := min(planar.Distance(a.Path[0], b.Path[0]), planar.Distance(a.Path[len(a.Path)-1], b.Path[len(b.Path)-1]))
			if first == second || nearest >= 2*body.Outer && j.batteries == nil && !j.request.Open {
				continue
			}
			other := j.poseInTime(b)
			for time, pose := range j.posesOf(a, body) {
				if there := other(time); planar.Distance(pose.At, there.At) < 2*body.Outer && body.Overlaps(pose, there) {
					return failure(ErrNoSchedule, "robots %q and %q have no room to swing clear of each other at %s; put their starts, %s and %s, at least %.2f m apart",
						a.Name, b.Name, describe(pose.At), describe(a.Path[0]), describe(b.Path[0]), 2*body.Outer+0.005)
				}
			}
		}
	}
	return nil
}

// posesOf yields a scheduled robot's poses, so closely that no corner of its body jumps by much. It turns as it sets off.
func (j *job) posesOf(a Assignment, body *motion.Body) iter.Seq2[float64, motion.Pose] {
	return func(yield func(float64, motion.Pose) bool) {
		spacing := body.Inner / 10
		for step := range j.request.steering().Steps(a.Path, a.Start.Yaw) {
			from, to := a.Times[step.Index], a.Times[step.Index+1]
			for left := math.Ceil(math.Abs(step.Turn) * body.Outer / spacing); left > 0; left-- {
				if !yield(from, motion.Pose{At: step.From, Yaw: step.Yaw - math.Copysign(min(left*spacing/body.Outer, math.Abs(step.Turn)), step.Turn)}) {
					return
				}
			}
			for i, count := 0.0, math.Ceil(step.Length/spacing); i <= count; i++ {
				if !yield(from+(to-from)*i/count, motion.Pose{At: motion.Between(step.From, step.To, i/count), Yaw: step.Yaw}) {
					return
				}
			}
		}
	}
}

func (j *job) poseInTime(a Assignment) func(time float64) motion.Pose {
	var steps []motion.Step
	for step := range j.request.steering().Steps(a.Path, a.Start.Yaw) {
		steps = append(steps, step)
	}
	return func(time float64) motion.Pose {
		i := sort.Search(len(steps), func(i int) bool { return a.Times[steps[i].Index] >= time }) - 1
		if i < 0 {
			return motion.Pose{At: a.Path[0], Yaw: a.Start.Yaw}
		}
		step := steps[i]
		share := (time - a.Times[step.Index]) / (a.Times[step.Index+1] - a.Times[step.Index])
		return motion.Pose{At: motion.Between(step.From, step.To, min(share, 1)), Yaw: step.Yaw}
	}
}
