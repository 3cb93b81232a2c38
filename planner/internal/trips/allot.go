package trips

import "math"

// leastFirst is the share of a full charge below which a robot at its dock recharges before it sets out.
const leastFirst = 0.25

// Worker is a robot that is to get a share of some work.
type Worker struct {
	Battery
	Speed float64
	// Ready is when it can begin, and Away says that it is not at its dock then.
	Ready float64
	Away  bool
}

// Trip is a part of a robot's work: Seconds of driving, out of the Most that its charge allows.
type Trip struct{ Seconds, Most float64 }

// Allot shares out some work, in seconds times speed, so that the robots finish together, recharges included.
// Trips use at most a share, fill, of their charges. It returns nil if that takes over limit trips.
func Allot(workers []Worker, work, fill float64, limit int) [][]Trip {
	by := func(finish float64) (all [][]Trip, done float64, count int) {
		for _, w := range workers {
			trips, seconds := w.tripsBy(finish, fill, limit+1)
			all, done, count = append(all, trips), done+seconds*w.Speed, count+len(trips)
		}
		return all, done, count
	}
	early, late := 0.0, 1e12
	for late-early > 1e-6*late+1e-9 {
		if _, done, _ := by((early + late) / 2); done < work {
			early = (early + late) / 2
		} else {
			late = (early + late) / 2
		}
	}
	if all, done, count := by(late); done >= work && count <= limit {
		return all
	}
	return nil
}

// tripsBy gives the trips, up to a limit and at least one, that a robot can make by some time, and their seconds.
func (w Worker) tripsBy(finish, fill float64, limit int) (trips []Trip, seconds float64) {
	left, most := finish-w.Ready, w.First
	if !w.Away && w.First < leastFirst*w.Full {
		left, most = left-w.ChargeTime, w.Full
	}
	for len(trips) == 0 || left > 0 && most > 0 && len(trips) < limit {
		drives := max(min(left, fill*most), 0)
		trips, seconds = append(trips, Trip{drives, most}), seconds+drives
		left, most = left-drives-w.ChargeTime, w.Full
	}
	return trips, seconds
}

// Level shares a robot's seconds anew among its trips, to leave them room. It fills each in turn to a share of its charge,
// as long trips waste least on their ways, or fills all alike if that is not enough.
func Level(trips []Trip, share float64) {
	seconds, charges := 0.0, 0.0
	for _, trip := range trips {
		seconds, charges = seconds+trip.Seconds, charges+trip.Most
	}
	if charges == 0 || math.IsInf(charges, 1) {
		return
	}
	share = max(share, seconds/charges)
	for i := range trips {
		trips[i].Seconds = min(share*trips[i].Most, seconds)
		seconds -= trips[i].Seconds
	}
}
