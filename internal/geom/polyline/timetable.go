package polyline

import (
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Timetable gives the times of a scheduled path by place.
type Timetable struct{ along, times []float64 }

// NewTimetable takes one time a point; a repeated point is a wait. Without times it returns nil.
func NewTimetable(path orb.LineString, times []float64) *Timetable {
	if len(times) == 0 {
		return nil
	}
	along := make([]float64, len(path))
	for i := 1; i < len(path); i++ {
		along[i] = along[i-1] + planar.Distance(path[i-1], path[i])
	}
	return &Timetable{along, times}
}

// Leaves is the last moment at which the robot is at a place.
func (t *Timetable) Leaves(at float64) float64 {
	i := sort.SearchFloat64s(t.along, at+tiny)
	if i == 0 || i == len(t.along) {
		return t.times[max(i-1, 0)]
	}
	return t.times[i-1] + (t.times[i]-t.times[i-1])*max(at-t.along[i-1], 0)/(t.along[i]-t.along[i-1])
}

// WaitsFrom is the seconds for which the robot is to stand still, from a place on.
func (t *Timetable) WaitsFrom(at float64) (seconds float64) {
	for i := sort.SearchFloat64s(t.along, at+tiny) + 1; i < len(t.along); i++ {
		if t.along[i] == t.along[i-1] {
			seconds += t.times[i] - t.times[i-1]
		}
	}
	return seconds
}
