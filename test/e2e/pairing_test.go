//go:build cyclone && fastdds

package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// hall is 2000 x 2000 pixels. It has no symmetry, so that a flipped or shifted map puts paths into walls.
var hall = newFloor(box{-10, 5, 40, 55}, 0.025,
	box{9, 5, 9.5, 20}, box{9, 22, 9.5, 55}, // a wall with one door
	box{9, 38, 31, 38.5}, box{20, 12, 27, 17}, box{-4, 44, -2, 50})

var hallStarts = []point{{-8, 7}, {0, 50}, {35, 10}, {30, 50}}

const hallToolWidth, hallRadius = 1.25, 0.3

// TestPairings drives the node, on each of its transports, from an independent peer of each vendor.
func TestPairings(t *testing.T) {
	t.Parallel()
	for _, ours := range vendors {
		for _, theirs := range vendors {
			t.Run(fmt.Sprintf("node on %s, peer on %s", ours.name, theirs.name), func(t *testing.T) {
				t.Parallel()
				testPairing(t, ours, theirs)
			})
		}
	}
}

func testPairing(t *testing.T, ours, theirs vendor) {
	env := []string{ownDomain(), ours.variable()}
	peer := start(t, env, peers.path(t, theirs.name+"_peer"))
	node := start(t, env, programs.path(t, "fleetcover_node"), "--ros-args",
		"-p", fmt.Sprint("tool_width:=", hallToolWidth), "-p", fmt.Sprint("robot_radius:=", hallRadius), "-p", "effort:=fast")
	host{env: env}.startMonitor(t).awaitState(node, fleetStatus, "waiting")

	width, height := hall.size()
	cells := writeFile(t, filepath.Join(t.TempDir(), "cells"), hall.raster(0, 100))
	peer.tell("map %d %d %g %g %g %s", width, height, hall.resolution, hall.bounds.left, hall.bounds.bottom, cells)
	peer.tell("poses %s", strings.NewReplacer("[", "", "]", "").Replace(fmt.Sprint(hallStarts)))

	// Each listener starts only when the path before it has come, so the later ones depend on latching.
	var paths [][]point
	for i, robotStart := range hallStarts {
		topic := fmt.Sprintf("/robot%d/coverage_path", i+1)
		peer.tell("listen %s", topic)
		path := parsePath(t, peer.await("^path " + topic + " map (.+)")[1])
		checkTour(t, topic, path, robotStart)
		paths = append(paths, path)
	}
	hall.checkSwept(t, paths, hallToolWidth, 0.97)
	longest := length(slices.MaxFunc(paths, func(a, b []point) int { return int(length(a) - length(b)) }))
	if evenShare := hall.freeArea() / hallToolWidth / float64(len(paths)); longest > 1.4*evenShare {
		t.Errorf("the longest path is %.0f m, where an even share is %.0f m", longest, evenShare)
	}

	if ours == cyclone && theirs == fastDDS {
		// Cyclone cannot write a reply that Fast DDS accepts, so the node must tell the user what to do.
		peer.tell("trigger /coverage_planner/replan")
		node.await(fastDDS.variable())
	} else {
		checkServices(t, peer)
	}
	node.interrupt()
}

func checkServices(t *testing.T, peer *process) {
	peer.tell("get /coverage_planner/get_parameters tool_width")
	if value := parseNumber(t, peer.await("^value (.+)")[1]); value != hallToolWidth {
		t.Errorf("tool_width reads %g, want %g", value, hallToolWidth)
	}

	const anyPath = "^path "
	before := len(peer.matches(anyPath))
	peer.tell("trigger /coverage_planner/replan")
	if reply := peer.await(`^reply (\w+)`); reply[1] != "true" {
		t.Fatal("the node refused to replan")
	}
	peer.until("a new path", func() bool { return len(peer.matches(anyPath)) > before })
}

func checkTour(t *testing.T, name string, path []point, robotStart point) {
	t.Helper()
	if first, last := path[0], path[len(path)-1]; distance(first, robotStart) > 1e-3 || distance(last, robotStart) > 1e-3 {
		t.Errorf("%s leads from %.2f to %.2f, want from %v and back", name, first, last, robotStart)
	}
	hall.checkClearance(t, name, path, hallRadius)
}

// parsePath reads the peer's X Y QZ QW groups, and checks that the poses are dense and face along the path.
func parsePath(t *testing.T, text string) []point {
	t.Helper()
	var path []point
	var heading float64
	for words := range slices.Chunk(strings.Fields(text), 4) {
		here := point{parseNumber(t, words[0]), parseNumber(t, words[1])}
		if len(path) > 0 {
			before := path[len(path)-1]
			step := distance(before, here)
			ahead := (here[0]-before[0])*math.Cos(heading) + (here[1]-before[1])*math.Sin(heading)
			if step > hallRadius || ahead < step-1e-4 {
				t.Fatalf("pose %d at %.3f faces %.2f rad, but the next is at %.3f", len(path)-1, before, heading, here)
			}
		}
		path = append(path, here)
		heading = 2 * math.Atan2(parseNumber(t, words[2]), parseNumber(t, words[3]))
	}
	return path
}

func parseNumber(t *testing.T, word string) float64 {
	t.Helper()
	number, err := strconv.ParseFloat(word, 64)
	if err != nil {
		t.Fatal(err)
	}
	return number
}
