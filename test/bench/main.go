// Command bench prints the tables of docs/performance.md.
//
//	go run ./test/bench [-maps FOLDER] [-tables release,makespan,turns,generated,count,scale,docks] [FOLDER]
//
// FOLDER holds NAME.map and NAME.starts files, and optionally targets.csv and peers.csv with other planners' results.
// Without it, only generated instances are planned.
package main

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
)

const caveats = `
Peers' figures are read from the instances' folder, not measured here. Each is one run on one core with free turns;
some stopped at a time cap, which understates LS-MCPP severely on the large maps, and TMSTC*-cpp was adapted to this
cost model. They cannot be compared with the peers' papers, which charge for turns and weight some maps.`

func main() {
	tables := flag.String("tables", "release,makespan,turns,generated,count,scale,docks", "the tables to print")
	maps := flag.String("maps", "", "a folder of real maps with a cases.csv")
	flag.Parse()
	if err := run(flag.Arg(0), *maps, strings.Split(*tables, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(folder, maps string, tables []string) error {
	if side := os.Getenv(sideVariable); side != "" {
		return planAsChild(side)
	}
	generated, err := generatedInstances()
	if err != nil {
		return err
	}
	instances := generated
	fmt.Printf("%s, %d cores\n", runtime.Version(), runtime.GOMAXPROCS(0))
	if folder != "" {
		if instances, err = loadInstances(folder); err != nil {
			return err
		}
		fmt.Println(caveats)
	}
	for _, table := range tables {
		switch table {
		case "release":
			err = printRelease(folder, maps)
		case "makespan":
			if folder != "" {
				err = printMakespans("Makespan on the public benchmark", instances)
			}
		case "turns":
			err = printTurns(instances)
		case "generated":
			err = printMakespans("Generated floors, scattered and docked", generated)
		case "count":
			err = printCounts()
		case "scale":
			err = printScale()
		case "docks":
			err = printDocks()
		default:
			err = fmt.Errorf("there is no table %q; -help lists them", table)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
