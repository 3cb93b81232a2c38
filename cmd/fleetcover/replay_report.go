package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/fleetcover/fleetcover/internal/format/bag"
	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/host/replay"
)

// printTopics writes one line a topic, for programs.
func printTopics(w io.Writer, recording *bag.Recording) error {
	var lines strings.Builder
	for _, topic := range recording.Topics {
		fmt.Fprintf(&lines, "%s\t%s\t%d\n", oneLine(topic.Name), oneLine(topic.Type), topic.Count)
	}
	_, err := io.WriteString(w, lines.String())
	return err
}

// printContents is printTopics for a person who has to choose.
func printContents(w io.Writer, path string, recording *bag.Recording) {
	fmt.Fprintf(w, "%s holds %s\n", oneLine(path), plural(len(recording.Topics), "topic"))
	rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, topic := range recording.Topics {
		fmt.Fprintf(rows, "  %s\t%s\t%d", oneLine(topic.Name), oneLine(topic.Type), topic.Count)
		if !topic.Decodable() {
			fmt.Fprintf(rows, "\tin the encoding %.40q, which cannot be replayed", topic.Encoding)
		}
		fmt.Fprintln(rows)
	}
	rows.Flush()
}

func secondsInto(recording *bag.Recording, at time.Time) float64 {
	if recording.Start.IsZero() {
		return 0
	}
	return at.Sub(recording.Start).Seconds()
}

// printReplay writes a row for each plan, then the last plan, then the audit of the recorded run.
func printReplay(w io.Writer, recording *bag.Recording, result *replay.Result) error {
	rows := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(rows, "plan\t%7s\trobots\t%8s\tmakespan\tcause\n", "at s", "left m²")
	for i, r := range result.Replans {
		fmt.Fprintf(rows, "%d\t%7s\t%6d\t%8s\t%8s\t%s\n", i+1, tenths(secondsInto(recording, r.At)), r.Robots, tenths(r.Area), tenths(r.Makespan), oneLine(r.Cause))
	}
	fmt.Fprintln(rows, "\nThe last plan")
	if err := rows.Flush(); err != nil {
		return err
	}
	if err := printPlan(w, result.Plan); err != nil {
		return err
	}
	fmt.Fprintln(rows, "\nThe recorded run")
	printAudit(rows, result)
	return rows.Flush()
}

func printAudit(rows io.Writer, result *replay.Result) {
	var planned, driven float64
	for _, r := range result.Robots {
		planned, driven = planned+result.FirstPaths[r.Name], driven+r.Driven
	}
	if driven == 0 && result.SweptArea == 0 {
		fmt.Fprintln(rows, "no robot drove, so nothing was swept")
		return
	}
	addRow := func(name string, planned, driven float64, trouble string) {
		ratio := "-"
		if planned > 0 {
			ratio = fmt.Sprintf("%.2f", driven/planned)
		}
		fmt.Fprintln(rows, strings.TrimSpace(fmt.Sprintf("%s\t%12s\t%9s\t%5s  %s", name, tenths(planned), tenths(driven), ratio, trouble)))
	}
	fmt.Fprintf(rows, "robot\t%12s\t%9s\tratio\n", "first path m", "driven m")
	for _, r := range result.Robots {
		addRow(r.Name, result.FirstPaths[r.Name], r.Driven, reportfile.Trouble(r))
	}
	addRow("total", planned, driven, "")
	fmt.Fprintf(rows, "\nswept\t%s of the job's %.1f m²: %.2f m²\n", percent(result.SweptFraction), result.JobArea, result.SweptArea)
	printFloor(rows, result.FloorFraction, result.Missed, nil)
}

// missionLog shows the mission's warnings or, if it is verbose, all its lines.
type missionLog struct {
	command *cobra.Command
	verbose bool
	shown   []string
	hidden  int
}

func (l *missionLog) print(seconds float64, level uint8, text string) {
	if level >= replay.LevelWarning {
		warnf(l.command, "at %.1f s: %s", seconds, text)
	} else if l.verbose {
		fmt.Fprintf(l.command.ErrOrStderr(), "at %.1f s: %s\n", seconds, oneLine(text))
	}
}

// add is print for a long recording, which can repeat a warning for hours. Unless the log is verbose,
// it shows each once, and only a screenful.
func (l *missionLog) add(seconds float64, level uint8, text string) {
	if level >= replay.LevelWarning && !l.verbose {
		if slices.Contains(l.shown, text) || len(l.shown) >= mostRows {
			l.hidden++
			return
		}
		l.shown = append(l.shown, text)
	}
	l.print(seconds, level, text)
}

func (l *missionLog) close() {
	if l.hidden > 0 {
		warnf(l.command, "%s not shown; --verbose shows all", plural(l.hidden, "more warning"))
	}
}
