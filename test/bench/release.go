package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"
)

// releaseCommit is the first release, which speed is measured against.
const releaseCommit = "c66d898"

// programs are the command-line planner of the release and of this tree, built in a folder that they also work in.
type programs struct {
	folder, release, current string
}

func buildPrograms(folder string) (*programs, error) {
	p := &programs{folder, filepath.Join(folder, "release"), filepath.Join(folder, "current")}
	source, archive := filepath.Join(folder, "source"), filepath.Join(folder, "source.tar")
	for _, command := range [][]string{
		{"git", "archive", "--prefix", "source/", "-o", archive, releaseCommit},
		{"tar", "-C", folder, "-xf", archive},
		{"go", "-C", source, "build", "-o", p.release, "./cmd/fleetcover"},
		{"go", "build", "-o", p.current, "./cmd/fleetcover"},
	} {
		build := exec.Command(command[0], command[1:]...)
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		if output, err := build.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%s failed; run this at the top of a clone that has commit %s: %w: %s", command[0], releaseCommit, err, output)
		}
	}
	return p, nil
}

// usage is what one run of a program took and gave.
type usage struct {
	cpu, wall, mebibytes, makespan, swept float64
	plan                                  []byte
}

// run uses so many cores, or with 0 all of them.
func (p *programs) run(program string, cores int, args ...string) (u usage, err error) {
	command := exec.Command(program, args...)
	if command.Dir = p.folder; cores > 0 {
		command.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	}
	began := time.Now()
	if output, err := command.CombinedOutput(); err != nil {
		return u, fmt.Errorf("%s %q: %w: %s", filepath.Base(program), args, err, output)
	}
	state := command.ProcessState
	u.wall, u.cpu = time.Since(began).Seconds(), (state.UserTime() + state.SystemTime()).Seconds()
	if resources, known := state.SysUsage().(*syscall.Rusage); known {
		u.mebibytes = float64(resources.Maxrss) / 1024
	}
	return u, nil
}

func (p *programs) plan(program string, cores int, args ...string) (usage, error) {
	u, err := p.run(program, cores, slices.Concat([]string{"plan", "-o", "plan.json"}, args)...)
	if err == nil {
		u.plan, err = os.ReadFile(filepath.Join(p.folder, "plan.json"))
	}
	if err != nil {
		return u, err
	}
	var file struct {
		Summary struct {
			Makespan float64 `json:"makespan"`
			Swept    float64 `json:"swept_fraction"`
		} `json:"summary"`
	}
	err = json.Unmarshal(u.plan, &file)
	u.makespan, u.swept = file.Summary.Makespan, file.Summary.Swept
	return u, err
}

// seeds is how many plans of each job are averaged, as a makespan varies by about 1 % between them.
const seeds = 3

// compare runs the two programs by turns, and gives the means of each.
func (p *programs) compare(args ...string) (release, current usage, err error) {
	for seed := range seeds {
		for program, sum := range map[string]*usage{p.release: &release, p.current: &current} {
			u, err := p.plan(program, 0, slices.Concat(args, []string{"--seed", strconv.Itoa(seed)})...)
			if err != nil {
				return release, current, err
			}
			sum.cpu, sum.wall, sum.mebibytes = sum.cpu+u.cpu/seeds, sum.wall+u.wall/seeds, sum.mebibytes+u.mebibytes/seeds
			sum.makespan, sum.swept = sum.makespan+u.makespan/seeds, sum.swept+u.swept/seeds
		}
	}
	return release, current, nil
}

// printAgainstRelease gives the jobs that take longest.
func (p *programs) printAgainstRelease(title string, jobs []job) (longest []job, err error) {
	printHeader(title, "job", "processor s", "over the release's", "wall, over the release's", "makespan, over the release's", "swept, less the release's")
	var cpu, wall, makespan mean
	took := map[string]float64{}
	for _, j := range jobs {
		release, current, err := p.compare(j.args...)
		if err != nil {
			return nil, err
		}
		cpu.add(current.cpu, release.cpu)
		wall.add(current.wall, release.wall)
		makespan.add(current.makespan, release.makespan)
		took[j.name] = current.cpu
		printRow(j.name, figure(current.cpu, 2), figure(current.cpu/release.cpu, 2), figure(current.wall/release.wall, 2),
			figure(current.makespan/release.makespan, 3), fmt.Sprintf("%+.4f", current.swept-release.swept))
	}
	printRow("geometric mean", "", figure(cpu.value(), 3), figure(wall.value(), 3), figure(makespan.value(), 4), "")
	longest = slices.Clone(jobs)
	slices.SortFunc(longest, func(a, b job) int { return int(1000 * (took[b.name] - took[a.name])) })
	return longest[:min(len(longest), 3)], nil
}

// printCores takes the least time of some runs. The serial share is what Amdahl's law makes of the gain.
func (p *programs) printCores(jobs []job) error {
	const runs = 5
	printHeader("Two cores against one", "job", "one core, s", "two, times as fast", "serial share")
	for _, j := range jobs {
		var walls [2][]float64
		var first []byte
		for run := range 2 * runs {
			u, err := p.plan(p.current, 1+run%2, j.args...)
			if err != nil {
				return err
			}
			if walls[run%2] = append(walls[run%2], u.wall); run == 0 {
				first = u.plan
			} else if !bytes.Equal(u.plan, first) {
				return fmt.Errorf("%s: the plan depends on the number of cores", j.name)
			}
		}
		one, two := slices.Min(walls[0]), slices.Min(walls[1])
		printRow(j.name, figure(one, 2), figure(one/two, 2), figure(2*two/one-1, 2))
	}
	return nil
}

// printRelease compares whole runs of `fleetcover plan`, on the grids and real maps in two folders, if named, and on generated floors.
func printRelease(gridFolder, mapFolder string) error {
	folder, err := os.MkdirTemp("", "fleetcover-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	p, err := buildPrograms(folder)
	if err != nil {
		return err
	}
	var longest []job
	for _, set := range []struct {
		title string
		list  func() ([]job, error)
	}{
		{"Real maps", func() ([]job, error) { return mapJobs(mapFolder) }},
		{"Public grids", func() ([]job, error) { return gridJobs(gridFolder) }},
		{"Generated floors and grids", p.generatedJobs},
	} {
		jobs, err := set.list()
		if err == nil && len(jobs) > 0 {
			jobs, err = p.printAgainstRelease(set.title+" against the first release", jobs)
		}
		if longest = append(longest, jobs...); err != nil {
			return err
		}
	}
	million, err := p.generate("a million cells", ".map", "random", "--width", "1056", "--height", "1056", "--robots", "100")
	if err != nil {
		return err
	}
	million.args = append(million.args, "--effort", "fast")
	release, current, err := p.compare(million.args...)
	if err != nil {
		return err
	}
	printHeader("A million cells at fast, over the first release", "wall", "processor", "peak memory", "makespan")
	printRow(figure(current.wall/release.wall, 2), figure(current.cpu/release.cpu, 2), figure(current.mebibytes/release.mebibytes, 2), figure(current.makespan/release.makespan, 3))
	return p.printCores(append(longest, million))
}
