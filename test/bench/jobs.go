package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// job is the arguments of one `fleetcover plan`.
type job struct {
	name string
	args []string
}

// mapJobs reads cases.csv, whose rows hold a map, a tool width, a robot radius and starts.
func mapJobs(folder string) (jobs []job, err error) {
	if folder == "" {
		return nil, nil
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return nil, err
	}
	rows, err := shareddata.ReadTable(filepath.Join(folder, "cases.csv"))
	for _, row := range rows {
		j := job{filepath.Dir(row["map"]), []string{filepath.Join(folder, row["map"]), "--tool-width", row["tool_width"], "--robot-radius", row["robot_radius"]}}
		for start := range strings.FieldsSeq(row["starts"]) {
			j.args = append(j.args, "--robot="+start)
		}
		jobs = append(jobs, j)
	}
	return jobs, err
}

func gridJobs(folder string) (jobs []job, err error) {
	if folder == "" {
		return nil, nil
	}
	if folder, err = filepath.Abs(folder); err != nil {
		return nil, err
	}
	paths, err := filepath.Glob(filepath.Join(folder, "*.map"))
	for _, path := range paths {
		stem := strings.TrimSuffix(path, ".map")
		jobs = append(jobs, job{filepath.Base(stem), []string{path, "--starts", stem + ".starts"}})
	}
	return jobs, err
}

// generatedJobs are floors that no constant was chosen on.
func (p *programs) generatedJobs() (jobs []job, err error) {
	for _, floor := range []struct{ name, extension, args string }{
		{"office", ".yaml", "office --width 50 --height 30 --robots 4"},
		{"office-docked", ".yaml", "office --width 40 --height 24 --robots 6 --docked --seed 2"},
		{"warehouse", ".yaml", "warehouse --width 70 --height 45 --robots 8 --seed 3"},
		{"warehouse-docked", ".yaml", "warehouse --width 50 --height 30 --robots 5 --docked --seed 4"},
		{"rooms", ".map", "rooms --width 150 --height 150 --robots 24 --seed 5"},
		{"rooms-docked", ".map", "rooms --width 100 --height 100 --robots 12 --docked --seed 6"},
		{"random", ".map", "random --width 150 --height 150 --robots 30 --seed 7"},
		{"random-docked", ".map", "random --width 80 --height 80 --robots 8 --docked --seed 8"},
	} {
		j, err := p.generate(floor.name, floor.extension, strings.Fields(floor.args)...)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
	}
	return jobs, nil
}

// generate has the release make a floor and its fleet.
func (p *programs) generate(name, extension string, args ...string) (job, error) {
	_, err := p.run(p.release, 0, slices.Concat([]string{"generate", "-o", name + extension}, args)...)
	if extension == ".map" {
		return job{name, []string{name + extension, "--starts", name + ".starts"}}, err
	}
	return job{name, []string{name + extension, "--fleet", name + "-fleet.yaml"}}, err
}
