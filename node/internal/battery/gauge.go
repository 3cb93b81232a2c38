// Package battery follows one robot's charge, and learns how long it really lasts.
//
// Driving is counted in the seconds that plans allow for it. So what is learnt also covers a robot that is slower than planned.
package battery

import (
	"cmp"
	"errors"
	"math"

	"github.com/fleetcover/fleetcover/msgs"
)

const (
	// The stated runtime weighs as much as prior of a charge that was seen to go, and what was seen at most memory charges.
	prior, memory = 0.03, 1.0
	// A learnt runtime is between these multiples of the stated one, so that a gauge which sticks does limited harm.
	shortest, longest = 0.1, 1.5
	// coarse is how far readings may be from what was expected without saying anything. Most are in whole percent.
	coarse = 0.01
	// swap is a rise between two readings that is no noise.
	swap = 0.1
	// A battery is charged from the level full. One that stops rising has to have leastFull.
	full, leastFull = 0.98, 0.5
)

// Gauge is one robot's battery. Until it has a reading, it reckons from a full charge.
type Gauge struct {
	// Stated is the runtime that the user gave, or zero for a robot that never tires. Both are in seconds.
	Stated, ChargeTime float64

	// spent is the share of a charge that was gone at the last reading, and since the seconds driven after that.
	spent, since float64
	// unfilled is the share that the charger leaves empty.
	unfilled float64
	// used is the charge that went in so many seconds of driving.
	used, driven float64
	// inPercent says that the robot counts to 100, as some drivers do, and rested that it has not only worked since the last reading.
	heard, saysFull, inPercent, rested bool
}

// Read takes in the robot's own word.
func (g *Gauge) Read(state *msgs.BatteryState) error {
	level := float64(state.Percentage)
	if math.IsNaN(level) {
		level = float64(state.Charge / state.Capacity)
	} else if g.inPercent = g.inPercent || level > 1.5 && level <= 150; g.inPercent {
		level /= 100
	}
	if !(level >= 0 && level <= 1.5) {
		return errors.New("it gives no level; set percentage, from 0 to 1, or charge and capacity")
	}
	spent := max(1-level, 0)
	if g.heard && !g.rested && g.spent-spent < swap {
		g.used, g.driven = g.used+spent-g.spent, g.driven+g.since
		if g.used > memory {
			g.used, g.driven = memory, g.driven*memory/g.used
		}
	}
	g.spent, g.since, g.unfilled = spent, 0, min(g.unfilled, spent)
	g.heard, g.rested, g.saysFull = true, false, state.PowerSupplyStatus == msgs.PowerSupplyFull
	return nil
}

// Drive counts some seconds of a plan as driven.
func (g *Gauge) Drive(seconds float64) { g.since += seconds }

// Rest says that what happens to the charge just now tells nothing about driving.
func (g *Gauge) Rest() { g.rested = true }

// Dock counts some seconds at the dock. They charge a battery that sends no readings.
func (g *Gauge) Dock(seconds float64) {
	if !g.heard {
		g.spent, g.since = max(1-g.Reading()-seconds/cmp.Or(g.ChargeTime, 1e-9), 0), 0
	}
}

// whole is the seconds of driving from 100 % to nothing.
func (g *Gauge) whole() float64 {
	expected := g.driven / g.Stated
	used := min(max(expected, g.used-coarse), g.used+coarse)
	learnt := (g.driven + prior*g.Stated) / (max(used, 0) + prior)
	return min(max(learnt, shortest*g.Stated), longest*g.Stated)
}

// Reading is the share of the whole battery that is left.
func (g *Gauge) Reading() float64 { return max(1-g.spent-g.since/g.whole(), 0) }

// Runtime is the seconds of driving that a recharge gives.
func (g *Gauge) Runtime() float64 { return g.whole() * (1 - g.unfilled) }

// Level is the share of that which is left.
func (g *Gauge) Level() float64 { return min(g.Reading()/(1-g.unfilled), 1) }

// Charged says that a recharge is over, given whether the level has stopped rising.
// If it ends short of 100 %, later ones are expected to as well.
func (g *Gauge) Charged(stalled bool) bool {
	level := g.Reading()
	if level < full && level >= leastFull && (stalled || g.saysFull) {
		g.unfilled = 1 - level
		return true
	}
	return level >= full
}
