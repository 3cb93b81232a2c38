package main

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/reportfile"
)

// markup is a name that would be markup if it were not escaped.
const markup = `</svg><script>"&'`

// inTwoRooms writes a rooms file for the two-rooms map, whose wall stands at x = 3, and gives the map.
func inTwoRooms(t *testing.T) string {
	room := func(name string, left, right int) string {
		quoted, _ := json.Marshal(name)
		return fmt.Sprintf(`{"type": "Feature", "properties": {"name": %s}, "geometry": {"type": "Polygon",
			"coordinates": [[[%[2]d, -1], [%[3]d, -1], [%[3]d, 9], [%[2]d, 9]]]}}`, quoted, left, right)
	}
	collection := func(features ...string) string {
		return `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + `]}`
	}
	path := testdata(t, "two-rooms/map.yaml")
	inFolderWith(t, map[string]string{
		"rooms.json": collection(room(markup, -1, 3), room("hall", 3, 9)), "far.json": collection(room("shed", 90, 99)),
	})
	return path
}

func TestTheReportAddsUpByRobotAndByRoom(t *testing.T) {
	mustSucceed(t, "simulate", inTwoRooms(t), "--robot", "a=1,1", "--robot", "b=7,3", "--effort", "fast", "--fail", "b@0.1",
		"--rooms", "rooms.json", "--report", "simulated.json", "--out-bag", "bag")
	mustSucceed(t, "replay", "bag", "--effort", "fast", "--rooms", "rooms.json", "--report", "replayed.json")
	for _, path := range []string{"simulated.json", "replayed.json"} {
		r := reportIn(t, path)
		near := func(what string, got, want, tolerance float64) {
			if math.Abs(got-want) > tolerance {
				t.Errorf("%s: %s is %g, want %g", path, what, got, want)
			}
		}
		if len(r.Rooms) != 2 || r.Rooms[0].Name != markup || len(r.Incidents) != 1 || r.Incidents[0].Robot != "b" || r.Incidents[0].Until != nil {
			t.Fatalf("%s: the rooms are %+v, and the incidents %+v", path, r.Rooms, r.Incidents)
		}
		var all reportfile.Room
		var explained, credited float64
		for _, room := range append(r.Rooms, *r.Elsewhere) {
			all.JobArea, all.SweptArea, all.Incidents = all.JobArea+room.JobArea, all.SweptArea+room.SweptArea, all.Incidents+room.Incidents
			all.Driven, all.Seconds, credited = all.Driven+room.Driven, all.Seconds+room.Seconds, credited+room.ByRobot["b"]
			for _, area := range room.ByReason {
				explained += area
			}
		}
		a, b := r.Robots[0], r.Robots[1]
		near("the rooms' job", all.JobArea, r.JobArea, 0.01)
		near("the rooms' swept floor", all.SweptArea, r.SweptArea, 0.01)
		near("the rooms' missed floor", explained, r.MissedArea, 0.01)
		near("the rooms' distance", all.Driven, a.Driven+b.Driven, 0.01)
		near("the rooms' time", all.Seconds, a.Seconds+b.Seconds, 0.01)
		near("the rooms' incidents", float64(all.Incidents), float64(b.Incidents), 0)
		near("the robots' swept floor", a.SweptArea+b.SweptArea, r.SweptArea, 0.01)
		near("b's floor in the rooms", credited, b.SweptArea, 0.01)
		near("b's floor, from its distance and the tool", b.SweptArea, b.Driven*0.5, 0.25*b.SweptArea)
		near("a's time", a.Seconds, r.Seconds, 0.1*r.Seconds)
		near("b's time", b.Seconds, r.Incidents[0].At, 2)
		near("the first room's share of the floor", r.Rooms[0].JobArea/r.JobArea, 0.24, 0.02)
	}
}

func TestRechargesAreCountedAndAreNotWork(t *testing.T) {
	run := []string{"simulate", inTwoRooms(t), "--robot", "a=1,1", "--effort", "fast", "--runtime", "70", "--charge-time", "100", "--rooms", "rooms.json"}
	_, driven := simulateTo(t, "driven.json", append(run[1:], "--report", "job.json")...)
	r, want := reportIn(t, "job.json"), len(driven.Robots[0].Recharges)
	if a := r.Robots[0]; want == 0 || a.Recharges != want || r.Rooms[0].Recharges != want || a.Seconds > r.Seconds-50*float64(want) || a.SweptArea != r.SweptArea {
		t.Errorf("after %d recharges in %g s, with %g m² swept, the robot is %+v and its room %+v", want, r.Seconds, r.SweptArea, a, r.Rooms[0])
	}
	if mustSucceed(t, append(run, "--report", "job.html")...); !strings.Contains(contentOf(t, "job.html"), fmt.Sprintf("Recharges</dt><dd><b>%d<", want)) {
		t.Error("the page does not show the recharges")
	}
}

func TestThePageStandsAloneAndNamesStayText(t *testing.T) {
	mustSucceed(t, "simulate", inTwoRooms(t), "--robot", "a=1,1", "--effort", "fast", "--obstacle", "2.8,1.9,3.2,3.1@0.01",
		"--rooms", "rooms.json", "--report", "job.HTML")
	page := contentOf(t, "job.HTML")
	// The name stands in both pictures and in the table.
	if strings.Contains(page, "<script") || strings.Count(page, "</svg>") != 2 || strings.Count(page, html.EscapeString(markup)) != 3 {
		t.Errorf("the room's name is not plain text in the page")
	}
	for _, link := range regexp.MustCompile(`(href|src)=.{6}|url\(|@import|ZgotmplZ`).FindAllString(page, -1) {
		if link != `href="data:` {
			t.Errorf("the page has %s", link)
		}
	}
	for _, want := range []string{">incomplete<", "<th>cut off</th>", "missed: cut off", "0.0 %<span"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestDoubtfulRoomsAndReportsAreSpokenOf(t *testing.T) {
	run := []string{"simulate", inTwoRooms(t), "--robot", "a=1,1", "--effort", "none"}
	mustRefuse(t, exitBadUsage, "need --rooms", append(run, "--room", "west")...)
	mustRefuse(t, exitBadInput, `there is no room "attic"`, append(run, "--rooms", "rooms.json", "--room", "attic")...)
	mustRefuse(t, exitBadUsage, ".json or .html", append(run, "--report", "job.pdf")...)
	mustRefuse(t, exitBadInput, "rooms.json", append(run, "--rooms", "rooms.json", "--report", "rooms.json")...)
	if got := mustSucceed(t, append(run, "--rooms", "far.json", "--report", "job.json")...); !strings.Contains(got.stderr, "drawn on this map") {
		t.Errorf("no warning of rooms off the map:\n%s", got.stderr)
	}
}
