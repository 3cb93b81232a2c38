package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

func TestSimulateSweepsOnlyTheNamedRoomsEachByOneRobot(t *testing.T) {
	office, fleet := sample(t, "office.yaml"), sample(t, "office-fleet.yaml")
	inFolderWith(t, nil)
	mustSucceed(t, "rooms", office, "-o", "rooms.geojson")
	mustSucceed(t, "simulate", office, "--fleet", fleet, "--effort", "fast", "--norm", "sum", "--rooms", "rooms.geojson", "--room", "room 4", "--room", "room 2", "--report", "job.json")
	var report reportfile.Report
	if err := json.Unmarshal([]byte(contentOf(t, "job.json")), &report); err != nil || report.Outcome != reportfile.Complete {
		t.Fatalf("the job is %s: %v", report.Outcome, err)
	}
	for _, room := range report.Rooms {
		if named := room.Name == "room 4" || room.Name == "room 2"; named != (room.JobArea > 0) || named && (room.SweptFraction < 0.97 || len(room.ByRobot) != 1) {
			t.Errorf("got %+v", room)
		}
	}
}

var allRoomJobs = flag.Bool("all-room-jobs", false, "plan room by room on every office floor, and not only the first")

func TestGoingRoomByRoomCostsLittle(t *testing.T) {
	maps, _ := filepath.Glob(filepath.Join(shareddata.Path(t, "data", "rooms"), "*.yaml"))
	if !*allRoomJobs {
		maps = maps[:1]
	}
	var ratios []float64
	for _, floor := range maps {
		rooms, path := filepath.Join(t.TempDir(), "rooms.geojson"), filepath.Join(t.TempDir(), "plan.json")
		mustSucceed(t, "rooms", floor, "-o", rooms)
		plan := []string{"plan", floor, "-o", path, "--speed", "0.5", "--acceleration", "0.5", "--turn-rate", "1"}
		mustSucceed(t, slices.Concat(plan[:4], []string{"--count", "3", "--effort", "fast"})...)
		var starts struct{ Robots []struct{ Path [][]float64 } }
		if err := json.Unmarshal([]byte(contentOf(t, path)), &starts); err != nil {
			t.Fatal(err)
		}
		for _, robot := range starts.Robots {
			plan = append(plan, "--robot", fmt.Sprintf("%v,%v", robot.Path[0][0], robot.Path[0][1]))
		}
		mustSucceed(t, plan...)
		free := shareddata.Judge(t, floor, path)
		mustSucceed(t, append(plan, "--rooms", rooms)...)
		byRooms := shareddata.Judge(t, floor, path)
		ratios = append(ratios, byRooms.JobSeconds/free.JobSeconds)
		if t.Logf("%s: swept %v in %.3f times the time", strings.TrimSuffix(filepath.Base(floor), ".yaml"), byRooms.Swept, ratios[len(ratios)-1]); byRooms.Swept < 0.975 {
			t.Errorf("%s is not swept", floor)
		}
	}
	mean := stat.GeometricMean(ratios, nil)
	if t.Logf("the job takes %.3f times as long", mean); !(mean < 1.12) {
		t.Fail()
	}
}
