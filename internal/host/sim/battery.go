package sim

import (
	"cmp"
	"math"
	"time"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/msgs"
	"github.com/fleetcover/fleetcover/planner"
)

// The topic of a robot's battery, after its name, and the time from one message to the next.
const (
	BatteryTopic  = "/battery_state"
	BatteryPeriod = time.Second
)

// chargerReach is how near its start, in metres, a robot that stands still is charged.
const chargerReach = 0.5

// battery drains while its robot drives or turns.
type battery struct {
	// Charge is the share that is left, and Lowest the least that it has been. A robot with none stops for good.
	Charge, Lowest float64
	// Recharges holds the indices in the robot's Track from which it has driven on after charging.
	Recharges []int

	// runtime is the true one, or zero for a robot that never tires.
	runtime, chargeTime float64
	// gained is the charge taken in since the robot last moved.
	gained float64
}

func newBattery(given planner.Robot, m Model) battery {
	return battery{
		Charge: 1 - given.Spent, Lowest: 1 - given.Spent,
		runtime: cmp.Or(given.Runtime, m.Runtime) / (1 + m.ExtraDrain), chargeTime: cmp.Or(given.ChargeTime, m.ChargeTime),
	}
}

// usePower accounts for some seconds, before which the robot had a pose.
func (r *Robot) usePower(seconds float64, before planner.Pose) {
	switch {
	case r.runtime == 0:
	case r.Pose != before:
		r.Charge = max(r.Charge-seconds/r.runtime, 0)
		r.Lowest, r.Stalled = min(r.Lowest, r.Charge), r.Stalled || r.Charge == 0
	case r.follower == nil && planar.Distance(r.place(), placeOf(r.Start)) < chargerReach:
		gain := min(seconds/r.chargeTime, 1-r.Charge)
		r.Charge, r.gained = r.Charge+gain, r.gained+gain
	}
}

// leave notes a recharge as the robot moves off, unless it has only halted near its dock.
func (r *Robot) leave() {
	const least = 0.05
	if r.gained > least {
		r.Recharges = append(r.Recharges, r.pin())
	}
	r.gained = 0
}

// Battery is what the robot reports, in whole percent as most do, or nil if it reports nothing.
func (r *Robot) Battery() *msgs.BatteryState {
	if r.Silent || r.runtime == 0 {
		return nil
	}
	unmeasured := float32(math.NaN())
	state := &msgs.BatteryState{
		Header: r.fleet.Header(), Percentage: float32(math.Round(100*r.Charge) / 100), Present: true, PowerSupplyStatus: msgs.PowerSupplyDischarging,
		Voltage: unmeasured, Temperature: unmeasured, Current: unmeasured, Charge: unmeasured, Capacity: unmeasured, DesignCapacity: unmeasured,
	}
	if r.gained > 0 {
		state.PowerSupplyStatus = msgs.PowerSupplyCharging
	}
	return state
}
