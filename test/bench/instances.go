package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
	"github.com/fleetcover/fleetcover/internal/mapgen"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
	"github.com/fleetcover/fleetcover/planner"
)

// instance is a grid with a fleet, and what others achieved on it; zero where that is unknown.
type instance struct {
	name   string
	grid   *planner.Grid
	robots []planner.Robot

	bestPeer                  string
	peerMakespan, reached     float64
	turnPeerSpan, turnPeerSum float64
}

// turnPeer is the public planner with the fewest turns.
const turnPeer = "TMSTC*-cpp"

func (in instance) cells() int {
	return mapgen.Floor(in.grid).Count()
}

// loadInstances reads each NAME.map with its NAME.starts, smallest first, and targets.csv and peers.csv if they are there.
func loadInstances(folder string) ([]instance, error) {
	files, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var results []map[string]string
	for _, name := range []string{"targets.csv", "peers.csv"} {
		rows, err := shareddata.ReadTable(filepath.Join(folder, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		results = append(results, rows...)
	}
	var instances []instance
	for _, file := range files {
		name, isMap := strings.CutSuffix(file.Name(), ".map")
		if !isMap {
			continue
		}
		loaded, err := mapfile.Load(filepath.Join(folder, file.Name()), mapfile.Options{})
		if err != nil {
			return nil, err
		}
		in := instance{name: name, grid: loaded.Grid}
		if in.robots, err = mapfile.LoadStarts(filepath.Join(folder, name+".starts"), in.grid); err != nil {
			return nil, err
		}
		for _, row := range results {
			switch {
			case row["instance"] != name:
			case row["best_peer"] != "":
				in.bestPeer, in.peerMakespan, in.reached = row["best_peer"], number(row["best_peer_makespan"]), number(row["reached"])
			case row["peer"] == turnPeer:
				in.turnPeerSpan, in.turnPeerSum = number(row["makespan"]), number(row["turns"])
			}
		}
		instances = append(instances, in)
	}
	if len(instances) == 0 {
		return nil, fmt.Errorf("%s holds no .map file; name a folder of NAME.map and NAME.starts files, or none", folder)
	}
	slices.SortStableFunc(instances, func(a, b instance) int { return a.cells() - b.cells() })
	return instances, nil
}

// number is zero for a field that holds none, which is how the tables mark a peer without a result.
func number(field string) float64 {
	value, _ := strconv.ParseFloat(field, 64)
	return value
}

// generatedInstances are both terrain families, whole and broken, with scattered and with docked fleets.
func generatedInstances() ([]instance, error) {
	var instances []instance
	for _, in := range []instance{
		{name: "random", grid: mapgen.Random(120, 120, 0.1, 1)},
		{name: "random-blocks", grid: mapgen.Enlarge(mapgen.Random(60, 60, 0.1, 2), 2, 1)},
		{name: "rooms", grid: mapgen.Rooms(120, 120, mapgen.DefaultRooms(), 3)},
		{name: "rooms-blocks", grid: mapgen.Enlarge(mapgen.Rooms(60, 60, mapgen.DefaultRooms(), 4), 2, 1)},
	} {
		scattered, err := mapgen.Scatter(in.grid, 16, 0, 1)
		if err != nil {
			return nil, err
		}
		docked, err := mapgen.Dock(in.grid, 16, 0, orb.Point{})
		if err != nil {
			return nil, err
		}
		instances = append(instances, instance{name: in.name, grid: in.grid, robots: scattered}, instance{name: in.name + "-docked", grid: in.grid, robots: docked})
	}
	return instances, nil
}
