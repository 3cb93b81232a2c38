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
		for i, doublings := range s.levellingDoublings() {
			c := s.courses[i]
			if math.Abs(doublings) < leastDoublings || ctx.Err() != nil {
				continue
			}
			if c.worth *= math.Exp2(doublings); doublings > 0 {
				s.refit(ctx, c)
				continue
			}
			for i := range c.corners {
				c.corners[i].settled, c.corners[i].kept, c.corners[i].payingWorth = false, false, 0
			}
			s.fit(ctx, c)
		}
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
