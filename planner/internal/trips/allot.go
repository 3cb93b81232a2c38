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
// Trips use at most a share, fill, of their charges, and each robot's are equally full. It returns nil if that takes over limit trips.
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
	left, most, charges := finish-w.Ready, w.First, 0.0
	if !w.Away && w.First < leastFirst*w.Full {
		left, most = left-w.ChargeTime, w.Full
	}
	for len(trips) == 0 || left > 0 && most > 0 && len(trips) < limit {
		drives := max(min(left, fill*most), 0)
		trips, seconds, charges = append(trips, Trip{drives, most}), seconds+drives, charges+most
		left, most = left-drives-w.ChargeTime, w.Full
	}
	if charges > 0 && !math.IsInf(charges, 1) {
		for i := range trips {
			trips[i].Seconds = trips[i].Most * seconds / charges
		}
	}
	return trips, seconds
}
