package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner"
)

// mostRows keeps the table of a large fleet to a screen.
const mostRows = 32

// printPlan writes a row for each robot, then the plan's figures.
func printPlan(w io.Writer, result *planner.Result) error {
	costTitle, unit := "cost", ""
	if !slices.ContainsFunc(result.Assignments, func(a planner.Assignment) bool { return a.Acceleration == 0 && a.TurnRate == 0 }) {
		costTitle, unit = "driving s", " s"
	}
	recharges := slices.ContainsFunc(result.Assignments, func(a planner.Assignment) bool { return len(a.Recharges) > 0 })
	if recharges && unit != "" {
		costTitle = "job s"
	}
	isTimed := slices.ContainsFunc(result.Assignments, func(a planner.Assignment) bool { return len(a.Times) > 0 })
	isMixed := slices.ContainsFunc(result.Assignments, func(a planner.Assignment) bool { return a.Speed != 1 })
	rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	addRow := func(name, start, speed, area, length, cost, stops, finish string) {
		fmt.Fprintf(rows, "%s\t%s\t", name, start)
		if isMixed {
			fmt.Fprintf(rows, "%9s\t", speed)
		}
		fmt.Fprintf(rows, "%9s\t%9s\t%9s", area, length, cost)
		if recharges {
			fmt.Fprintf(rows, "\t%9s", stops)
		}
		if isTimed {
			fmt.Fprintf(rows, "\t%9s", finish)
		}
		fmt.Fprintln(rows)
	}
	addRow("robot", "start", "speed m/s", "area m²", "length m", costTitle, "recharges", "finish s")
	var area, length, lastFinish float64
	stops, areas := 0, make([]float64, len(result.Assignments))
	parallel.Each(len(areas), func(i int) { areas[i] = planar.Area(result.Assignments[i].Region) })
	for i, a := range result.Assignments {
		stops += len(a.Recharges)
		ownArea, finish := areas[i], slices.Max(append([]float64{0}, a.Times...))
		area, length, lastFinish = area+ownArea, length+a.Length, max(lastFinish, finish)
		if i < mostRows {
			addRow(a.Name, fmt.Sprintf("%.2f,%.2f", a.Start.X, a.Start.Y), fmt.Sprint(a.Speed), tenths(ownArea), tenths(a.Length), tenths(a.Cost),
				fmt.Sprint(len(a.Recharges)), tenths(finish))
		}
	}
	if more := len(result.Assignments) - mostRows; more > 0 {
		addRow(fmt.Sprintf("%d more", more), "", "", "...", "...", "...", "...", "...")
	}
	addRow("total", "", "", tenths(area), tenths(length), tenths(result.Total), fmt.Sprint(stops), tenths(lastFinish))

	fmt.Fprintf(rows, "\nmakespan\t%s%s\n", tenths(result.Makespan), unit)
	if result.AllNormRatio > 0 {
		fmt.Fprintf(rows, "certified\t%s, in every norm\n", certificate(result))
	}
	if result.TourRatio > 0 {
		fmt.Fprintf(rows, "tours\tat most %s times their lower bounds on the cell graph, before straightening\n", roundedUp(result.TourRatio))
	}
	fmt.Fprintf(rows, "swept\t%s of the floor that the tool can reach\n", percent(result.SweptFraction))
	printFloor(rows, result.FloorFraction, result.Missed, result)
	return rows.Flush()
}

// printFloor writes the share of all free floor that is swept, what is missed and, given a plan, what is in the way.
func printFloor(rows io.Writer, fraction float64, missed []planner.MissedArea, plan *planner.Result) {
	fmt.Fprintf(rows, "floor\t%s of all the free floor\n", percent(fraction))
	for _, line := range missedLines(missed) {
		fmt.Fprintf(rows, "missed\t%s\n", line)
	}
	if plan == nil {
		return
	}
	if plan.MarginArea > 0 {
		fmt.Fprintf(rows, "margin\tcosts %.1f m², which the tool could reach without it\n", plan.MarginArea)
	}
	for i, p := range plan.Pinches {
		fmt.Fprintf(rows, "pinch %d\t%.2f m wide at %.1f,%.1f, with %.1f m² behind it\n", i+1, p.Width, p.At[0], p.At[1], p.Area)
	}
}

// missedLines sums the missed areas by reason, and says where the largest of each kind lies.
func missedLines(missed []planner.MissedArea) []string {
	var lines []string
	for rest := slices.Clone(missed); len(rest) > 0; {
		largest, area, places := rest[0], 0.0, 0
		rest = slices.DeleteFunc(rest, func(m planner.MissedArea) bool {
			if m.Reason == largest.Reason {
				area, places = area+m.Area, places+1
			}
			return m.Reason == largest.Reason
		})
		centre := largest.Outline.Bound().Center()
		where := fmt.Sprintf("around %.1f,%.1f", centre[0], centre[1])
		if places > 1 {
			where = fmt.Sprintf("in %d places, the largest %s", places, where)
		}
		lines = append(lines, fmt.Sprintf("%.2f m² %s: %s", area, where, largest.Reason))
	}
	return lines
}

// caption is the plan's figures on one line, for a picture.
func caption(result *planner.Result, options planner.Options) string {
	parts := []string{
		plural(len(result.Assignments), "robot"), fmt.Sprintf("%v m tool", options.ToolWidth), sweptShares(result.SweptFraction, result.FloorFraction),
	}
	if result.AllNormRatio > 0 {
		parts = append(parts, certificate(result))
	}
	return strings.Join(parts, " · ")
}

// sweptShares never gives the share of the floor within reach without that of all the floor.
func sweptShares(ofReach, ofFloor float64) string {
	return fmt.Sprintf("%s swept within reach, %s of all floor", percent(ofReach), percent(ofFloor))
}

func certificate(result *planner.Result) string {
	return fmt.Sprintf("within %s times the best plan that sweeps the same floor", roundedUp(result.AllNormRatio))
}

// roundedUp never claims more than was proved.
func roundedUp(ratio float64) string {
	return fmt.Sprintf("%.3f", math.Ceil(ratio*1000-1e-5)/1000)
}

// percent rounds down, so that only a whole floor reads 100.
func percent(fraction float64) string {
	return fmt.Sprintf("%.1f %%", math.Floor(fraction*1000+1e-9)/10)
}

func tenths(value float64) string {
	return fmt.Sprintf("%.1f", value)
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
