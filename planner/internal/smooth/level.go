package smooth

import (
	"context"
	"math"
	"sort"
)

const (
	// Floor that is worth twice as much makes a path longer by about this share, and half as much shorter.
	elasticity = 0.02
	// mostDoublings bounds one change of worth, and leastDoublings is not worth a pass.
	mostDoublings, leastDoublings = 1.3, 0.15
	levelRounds                   = 2
)

// Level makes the robots of an Even fleet finish together: the last give up scraps, and the first fetch as many more.
// Rescue does that for rounded paths.
func (s *Smoother) Level(ctx context.Context) {
	if !s.Even || s.rounded || len(s.courses) == 1 {
		return
	}
	for range levelRounds {
		var changed []*course
		thriftier := map[*course]bool{}
		for i, doublings := range s.levellingDoublings() {
			if c := s.courses[i]; math.Abs(doublings) >= leastDoublings {
				c.worth *= math.Exp2(doublings)
				changed, thriftier[c] = append(changed, c), doublings < 0
			}
		}
		s.apply(ctx, changed, func(f *fitter, path []corner) []corner {
			if !thriftier[f.course] {
				return f.refit(ctx, path)
			}
			for i := range path {
				path[i].trials = trials{}
			}
			return f.fit(ctx, path)
		})
	}
}

// levellingDoublings says how often to double each course's worth, so that they end as near together as can be with no more driving in all.
func (s *Smoother) levellingDoublings() []float64 {
	const steps = 1 << 16
	doublings, last := make([]float64, len(s.courses)), 0.0
	for _, c := range s.courses {
		c.finish = s.finishOf(c)
		last = max(last, c.finish)
	}
	addsDriving := func(step int) bool {
		added := 0.0
		for i, c := range s.courses {
			if own := c.finish - c.busy; own > 0 {
				doublings[i] = min(max((last*float64(step)/steps-c.finish)/own/elasticity, -mostDoublings), mostDoublings)
				added += doublings[i] * own * c.drive.Speed
			}
		}
		return added >= 0
	}
	addsDriving(sort.Search(steps, addsDriving))
	return doublings
}
