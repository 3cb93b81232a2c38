package main

import (
	"cmp"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/fleetcover/fleetcover/internal/host/sim"
	"github.com/fleetcover/fleetcover/internal/view/render"
	"github.com/fleetcover/fleetcover/planner"
)

// printRun writes a row for each robot and for each plan, then the run's figures.
func printRun(w io.Writer, run *sim.Simulation, outcome *planner.Result) error {
	report, rows := run.Mission.Report(), tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(rows, "robot\t%12s\t%9s\t%9s\tend\n", "first path m", "driven m", "finish s")
	var planned, driven float64
	for i, r := range run.Fleet.Robots {
		first := run.First.Assignments[i].Length
		planned, driven = planned+first, driven+r.Driven
		end := "finished"
		if !report.Done {
			end = "unfinished"
		}
		if i < mostRows {
			fmt.Fprintf(rows, "%s\t%12s\t%9s\t%9s\t%s\n", r.Name, tenths(first), tenths(r.Driven), tenths(r.StoppedAt.Seconds()), cmp.Or(report.Robots[i].Trouble, end))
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

	fmt.Fprintf(rows, "\nswept\t%s of the floor that the tool can reach\n", percent(outcome.SweptFraction))
	for _, line := range missedLines(outcome.Missed) {
		fmt.Fprintf(rows, "missed\t%s\n", line)
	}
	fmt.Fprintf(rows, "contacts\t%d", run.Fleet.Contacts)
	if run.Fleet.Contacts > 0 && !report.Options.Schedule {
		fmt.Fprint(rows, " (--schedule keeps the robots apart)")
	}
	const leastCutOff = 1 // m²; a stopped robot always hides a little floor
	switch cutOff := unreachableArea(report.Plan) - unreachableArea(run.First); {
	case !report.Done:
		fmt.Fprintf(rows, "\njob\tnot done: %s\n", cmp.Or(report.Failure, "the fleet stopped with work left"))
	case cutOff >= leastCutOff:
		fmt.Fprintf(rows, "\njob\tdone, but for about %.0f m² that a stopped robot or a new obstacle cut off\n", cutOff)
	default:
		fmt.Fprintln(rows, "\njob\tdone")
	}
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
		c.film.Add(c.scene(run))
		c.next = run.Fleet.Elapsed + time.Duration(expectedSeconds(run)/frames*float64(time.Second))
	}
}

func (c *runCamera) scene(run *sim.Simulation) render.Scene {
	report := run.Mission.Report()
	scene := newScene(c.title, c.request, report.Plan)
	scene.Map, scene.Swept = report.Map, report.Swept
	scene.Caption = fmt.Sprintf("%.0f s · %s swept · plan %d: %s",
		run.Fleet.Elapsed.Seconds(), percent(report.SweptFraction), len(report.Replans), report.Replans[len(report.Replans)-1].Cause)
	for _, r := range run.Fleet.Robots {
		scene.Tracks = append(scene.Tracks, r.Track)
		scene.Bodies = append(scene.Bodies, render.Body{Name: r.Name, Pose: r.Pose, Failed: r.Stalled})
	}
	return scene
}
