package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// printRun writes a row for each robot and for each plan, then the run's figures.
func printRun(w io.Writer, run *sim.Simulation, report node.Report) error {
	rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(rows, "robot\t%12s\t%9s\t%9s\tend\n", "first path m", "driven m", "finish s")
	var planned, driven float64
	for i, r := range run.Fleet.Robots {
		first := run.First.Assignments[i].Length
		planned, driven = planned+first, driven+r.Driven
		end := "finished"
		if !report.Done && report.Robots[i].State != "finished" {
			end = "unfinished"
		}
		if i < mostRows {
			fmt.Fprintf(rows, "%s\t%12s\t%9s\t%9s\t%s\n", r.Name, tenths(first), tenths(r.Driven), tenths(r.StoppedAt.Seconds()), cmp.Or(reportfile.Trouble(report.Robots[i]), end))
		} else if i == mostRows {
			fmt.Fprintf(rows, "%d more\t\t\t\t\n", len(run.Fleet.Robots)-mostRows)
		}
	}
	fmt.Fprintf(rows, "total\t%12s\t%9s\t%9s\n", tenths(planned), tenths(driven), tenths(run.FinishTime().Seconds()))

	fmt.Fprintf(rows, "\nplan\t%7s\t%8s\tcause\n", "at s", "left m²")
	for i, replan := range report.Replans[:min(len(report.Replans), mostRows)] {
		fmt.Fprintf(rows, "%d\t%7s\t%8s\t%s\n", i+1, tenths(replan.At.Sub(report.Replans[0].At).Seconds()), tenths(replan.Area), replan.Cause)
	}
	if more := len(report.Replans) - mostRows; more > 0 {
		fmt.Fprintf(rows, "%d more\n", more)
	}

	fmt.Fprintf(rows, "\nswept\t%s of the job's %.1f m²\n", percent(report.SweptFraction), report.JobArea)
	printFloor(rows, report.FloorFraction, report.Missed, report.Plan)
	fmt.Fprintf(rows, "contacts\t%d", run.Fleet.Contacts)
	if run.Fleet.Contacts > 0 && !report.Options.Schedule {
		fmt.Fprint(rows, " (--schedule keeps the robots apart)")
	}
	fmt.Fprintf(rows, "\nbumps\t%d into walls and boxes", run.Fleet.Bumps)
	_, verdict := reportfile.Verdict(report)
	fmt.Fprintf(rows, "\njob\t%s\n", strings.TrimPrefix(verdict, "is "))
	return rows.Flush()
}

// expectedSeconds guesses a run's length, and grows if the run outlasts the guess.
func expectedSeconds(run *sim.Simulation) float64 {
	return max(1.2*run.First.Makespan, 1.05*run.Fleet.Elapsed.Seconds(), 1)
}

// runCamera draws a run.
type runCamera struct {
	title   string
	request planner.Request
	film    render.Film
	next    time.Duration
}

// watch adds a frame now and then, so that a film has about a hundred.
func (c *runCamera) watch(run *sim.Simulation) {
	const frames = 80
	if run.Fleet.Elapsed >= c.next {
		c.film.Add(c.scene(run, run.Mission.Report()))
		c.next = run.Fleet.Elapsed + time.Duration(expectedSeconds(run)/frames*float64(time.Second))
	}
}

func (c *runCamera) scene(run *sim.Simulation, report node.Report) render.Scene {
	scene := newScene(c.title, c.request, report.Plan)
	scene.Map, scene.Swept, scene.Options.RobotRadius = report.Map, report.Swept, report.Options.RobotRadius
	scene.Options.Footprint = report.Options.Footprint
	scene.Caption = fmt.Sprintf("%.0f s · %s · plan %d: %s",
		run.Fleet.Elapsed.Seconds(), sweptShares(report.SweptFraction, report.FloorFraction), len(report.Replans), report.Replans[len(report.Replans)-1].Cause)
	for _, r := range run.Fleet.Robots {
		scene.Tracks = append(scene.Tracks, r.Track)
		scene.Bodies = append(scene.Bodies, render.Body{Name: r.Name, Pose: r.Pose, Failed: r.Stalled})
	}
	return scene
}
