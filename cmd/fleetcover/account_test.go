package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

func testdata(t *testing.T, name string) string {
	return filepath.Join(shareddata.ModuleRoot(t), "cmd", "fleetcover", "testdata", name)
}

func reportIn(t *testing.T, path string) (report reportfile.Report) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, path)), &report); err != nil {
		t.Fatal(err)
	}
	missed := 0.0
	for _, piece := range report.Missed {
		missed += piece.Area
	}
	if math.Abs(report.SweptArea+missed-report.JobArea) > 1e-3 {
		t.Errorf("%g m² swept and %g missed are not the job's %g", report.SweptArea, missed, report.JobArea)
	}
	return report
}

func TestARoomThatIsCutOffIsSaidEverywhere(t *testing.T) {
	for _, flag := range []string{"--obstacle", "--unmapped-obstacle"} {
		t.Run(flag, func(t *testing.T) {
			inFolderWith(t, nil)
			got, driven := simulateTo(t, "driven.json", testdata(t, "two-rooms/map.yaml"), "--robot", "a=1,1", "--effort", "fast",
				flag, "2.8,1.9,3.2,3.1@0.01", "--report", "report.json", "--image", "run.svg")
			report := reportIn(t, "report.json")
			if report.Outcome != reportfile.Incomplete || math.Abs(report.SweptFraction-0.24) > 0.01 || math.Abs(report.ByReason["cut off"]-42) > 1 ||
				driven.Summary.SweptFraction != report.SweptFraction {
				t.Fatalf("the job is %s with %g swept and %v missed", report.Outcome, report.SweptFraction, report.ByReason)
			}
			verdict := strings.TrimPrefix(report.Warnings[0], "the job ")
			for where, text := range map[string]string{
				"log": got.stderr, "table": got.stdout, "plan file": strings.Join(driven.Summary.Warnings, ""), "picture": contentOf(t, "run.svg"),
			} {
				if !strings.Contains(text, verdict) {
					t.Errorf("the %s lacks %q: %.600s", where, verdict, text)
				}
			}
		})
	}
}

func TestARobotShutOutOfItsDockIsNotFinished(t *testing.T) {
	inFolderWith(t, nil)
	got, _ := simulateTo(t, "driven.json", testdata(t, "two-rooms/map.yaml"), "--robot", "a=1,1", "--effort", "fast",
		"--obstacle", "2.8,1.9,3.2,3.1@0.5", "--report", "report.json")
	if state := reportIn(t, "report.json").Robots[0].State; state != "stranded" || !strings.Contains(got.stdout, "is away from its dock") {
		t.Errorf("the robot is %s:\n%s", state, got.stdout)
	}
}

func TestARobotThatPassesADoorDrawnShutSweepsWhatIsBehindIt(t *testing.T) {
	inFolderWith(t, nil)
	for _, bag := range []string{"run.db3", "control.db3"} {
		mustSucceed(t, "replay", testdata(t, "door-shut-on-map/"+bag), "--effort", "fast", "--report", "report.json")
		if swept := reportIn(t, "report.json").SweptArea; math.Abs(swept-23.9) > 0.3 {
			t.Errorf("%s: %g m² are swept", bag, swept)
		}
	}
}
