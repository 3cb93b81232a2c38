package node

import "time"

// clock turns the host's time, and /clock if that is in use, into durations that never run backwards.
type clock struct {
	simulated bool
	host, sim stopwatch
	// elapsed is the robots' time, which stands still while a simulation is paused.
	elapsed time.Duration
}

type stopwatch struct {
	started bool
	last    time.Time
	total   time.Duration
}

// set returns the time gained, and whether the clock has jumped back by more than jitter.
func (s *stopwatch) set(now time.Time) (gained time.Duration, jumpedBack bool) {
	const jitter = 500 * time.Millisecond
	if s.started {
		gained = now.Sub(s.last)
	}
	if gained >= 0 || gained < -jitter {
		s.started, s.last = true, now
	}
	s.total += max(gained, 0)
	return max(gained, 0), gained < -jitter
}

func (c *clock) setHost(now time.Time) (jumpedBack bool) {
	gained, jumpedBack := c.host.set(now)
	if c.simulated {
		return false
	}
	c.elapsed += gained
	return jumpedBack
}

func (c *clock) setSim(now time.Time) (jumpedBack bool) {
	gained, jumpedBack := c.sim.set(now)
	c.elapsed += gained
	return jumpedBack
}

func (c *clock) setSimulated(simulated bool) {
	if simulated != c.simulated {
		c.simulated, c.sim = simulated, stopwatch{}
	}
}

// steady is the host's time, for waits that concern the node and not the robots.
func (c *clock) steady() time.Duration { return c.host.total }

// stamp is the time to put in messages.
func (c *clock) stamp() time.Time {
	if c.simulated {
		return c.sim.last
	}
	return c.host.last
}

// since is a moment at which something began, or nothing.
type since struct {
	on bool
	at time.Duration
}

// lasted notes whether a condition holds now, and says whether it has held without a break for a span.
func (s *since) lasted(holds bool, now, span time.Duration) bool {
	if holds != s.on {
		*s = since{holds, now}
	}
	return holds && now-s.at >= span
}
