package main

import (
	"fmt"
	"strconv"

	"github.com/fleetcover/fleetcover/planner"
)

// printMakespans compares the efforts with each other and with the peers.
func printMakespans(title string, instances []instance) error {
	printHeader(title, "instance", "cells", "robots", "best peer", "trial", "none", "fast", "default", "certified", "fast, passes", "default, passes", "default, s")
	var peer, trial, none, fast, polished, certified, fastPasses, passes, overTrial, fastOverPeer mean
	above := 0
	for _, in := range instances {
		pass := passSeconds(in.grid)
		var results [3]outcome
		for i, run := range []struct {
			effort planner.Effort
			times  int
		}{{planner.EffortNone, 1}, {planner.EffortFast, 5}, {planner.EffortDefault, 1}} {
			var err error
			if results[i], err = measure(in, run.effort, 0, run.times); err != nil {
				return err
			}
		}
		paper, quick, full := results[0], results[1], results[2]
		best := figure(in.peerMakespan, 0)
		if in.bestPeer != "" {
			best = fmt.Sprintf("`%s` %s", in.bestPeer, best)
			if full.makespan > in.peerMakespan {
				above++
			}
		}
		printRow(in.name, strconv.Itoa(in.cells()), strconv.Itoa(len(in.robots)), best, figure(in.reached, 0),
			figure(paper.makespan, 0), figure(quick.makespan, 0), figure(full.makespan, 0), figure(full.ratio, 3),
			figure(quick.took.Seconds()/pass, 0), figure(full.took.Seconds()/pass, 0), figure(full.took.Seconds(), 2))
		share := float64(in.cells()) / float64(len(in.robots))
		peer.add(in.peerMakespan, share)
		trial.add(in.reached, share)
		none.add(paper.makespan, share)
		fast.add(quick.makespan, share)
		polished.add(full.makespan, share)
		certified.add(full.ratio, 1)
		fastPasses.add(quick.took.Seconds(), pass)
		passes.add(full.took.Seconds(), pass)
		overTrial.add(full.makespan, in.reached)
		fastOverPeer.add(quick.makespan, in.peerMakespan)
	}
	printRow("geometric mean; makespans over an even share", "", "", figure(peer.value(), 3), figure(trial.value(), 3), figure(none.value(), 3),
		figure(fast.value(), 3), figure(polished.value(), 3), figure(certified.value(), 3), figure(fastPasses.value(), 0), figure(passes.value(), 0), "")
	if peer.count > 0 {
		fmt.Printf("\nIn geometric mean, default is %.3f times the trial and fast is %.3f times the best peer. Default is above the best peer on %d of %.0f instances.\n",
			overTrial.value(), fastOverPeer.value(), above, peer.count)
	}
	return nil
}

// printTurns charges a metre a turn, on the instances that the peer with the fewest turns can plan; on all if there are none.
func printTurns(instances []instance) error {
	var comparable []instance
	for _, in := range instances {
		if in.turnPeerSpan > 0 {
			comparable = append(comparable, in)
		}
	}
	if comparable == nil {
		comparable = instances
	}
	printHeader("With a turn cost of 1", "instance", "makespan", "`"+turnPeer+"`", "turns", "`"+turnPeer+"`")
	var makespans, turns mean
	for _, in := range comparable {
		out, err := measure(in, planner.EffortDefault, 1, 1)
		if err != nil {
			return err
		}
		printRow(in.name, figure(out.makespan, 0), figure(in.turnPeerSpan, 0), figure(out.turns, 0), figure(in.turnPeerSum, 0))
		makespans.add(out.makespan, in.turnPeerSpan)
		turns.add(out.turns, in.turnPeerSum)
	}
	printRow("geometric mean of ours over the peer's", figure(makespans.value(), 3), "", figure(turns.value(), 3), "")
	return nil
}
