package env

import "time"

// Clock turns the host's time, and /clock if that is in use, into durations that never run backwards.
type Clock struct {
	// Now is the robots' time, which stands still while a simulation is paused.
	Now time.Duration

	simulated bool
	host, sim stopwatch
	// advancedAt is the Steady time at which /clock last went on.
	advancedAt time.Duration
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

// SetHostTime takes the host's time.
func (c *Clock) SetHostTime(now time.Time) (jumpedBack bool) {
	gained, jumpedBack := c.host.set(now)
	if c.simulated {
		return false
	}
	c.Now += gained
	return jumpedBack
}

// SetSimTime takes the time on /clock.
func (c *Clock) SetSimTime(now time.Time) (jumpedBack bool) {
	first := !c.sim.started
	gained, jumpedBack := c.sim.set(now)
	if first || gained > 0 || jumpedBack {
		c.advancedAt = c.Steady()
	}
	c.Now += gained
	return jumpedBack
}

// UseSimTime says which of the two the robots go by.
func (c *Clock) UseSimTime(simulated bool) {
	if simulated != c.simulated {
		c.simulated, c.sim = simulated, stopwatch{}
	}
}

// LacksSimTime says that /clock is in use and has not spoken.
func (c *Clock) LacksSimTime() bool { return c.simulated && !c.sim.started }

// SimTimeStands says that /clock has spoken, but has not gone on for a while. No robot can then be found silent or stuck.
func (c *Clock) SimTimeStands() bool {
	const patience = 5 * time.Second
	return c.simulated && c.sim.started && c.Steady()-c.advancedAt > patience
}

// Steady is the host's time, for waits that concern the node and not the robots.
func (c *Clock) Steady() time.Duration { return c.host.total }

// Stamp is the time to put in messages.
func (c *Clock) Stamp() time.Time {
	if c.simulated {
		return c.sim.last
	}
	return c.host.last
}

// Debounce times a condition. The zero value is one that does not hold.
type Debounce struct {
	Holds bool
	Since time.Duration
}

// Lasted notes whether the condition holds now, and says whether it has held without a break for a span.
func (d *Debounce) Lasted(holds bool, now, span time.Duration) bool {
	if holds != d.Holds {
		*d = Debounce{holds, now}
	}
	return holds && now-d.Since >= span
}
