package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/roomfile"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

func TestRoomsAreWrittenDrawnAndListed(t *testing.T) {
	office := sample(t, "office.yaml")
	inFolderWith(t, nil)
	listed := mustSucceed(t, "rooms", office, "-o", "rooms.geojson", "--image", "rooms.svg").stdout
	found, warnings, err := roomfile.Load(&areafile.Frame{}, "rooms.geojson")
	if err != nil || len(warnings) > 0 || len(found) != 8 {
		t.Fatalf("got %d rooms, %v, %v; want seven and a corridor", len(found), warnings, err)
	}
	for _, room := range found {
		if !strings.Contains(listed, room.Name) || !strings.Contains(contentOf(t, "rooms.svg"), ">"+room.Name+"<") {
			t.Errorf("%s is not in the table or not in the picture", room.Name)
		}
		if corners := len(room.Outline[0][0]); corners > 30 {
			t.Errorf("%s has %d corners, too many to edit", room.Name, corners)
		}
	}
	if piped := mustSucceed(t, "rooms", office, "-o", "-").stdout; !json.Valid([]byte(piped)) || piped != contentOf(t, "rooms.geojson") {
		t.Errorf("standard output differs from the file:\n%s", piped)
	}
}

func TestRoomsRefusesWhatItCannotDo(t *testing.T) {
	office, field := sample(t, "office.yaml"), sample(t, "field.geojson")
	inFolderWith(t, map[string]string{"solid.map": "type octile\nheight 2\nwidth 2\nmap\n.@\n@@\n"})
	mustRefuse(t, exitBadUsage, "use --image", "rooms", office, "-o", "rooms.png")
	mustRefuse(t, exitBadUsage, "ends in .geojson", "rooms", office, "-o", "rooms.kml")
	mustRefuse(t, exitBadUsage, ".png or .svg", "rooms", office, "--image", "rooms.gif")
	mustRefuse(t, exitBadUsage, "map of walls", "rooms", field)
	mustRefuse(t, exitBadInput, "no free floor as large as a room", "rooms", "solid.map")
}

func TestRoomsMatchThoseThatPeopleLabelled(t *testing.T) {
	const labelled = "_gt_segmentation.png"
	floors, _ := filepath.Glob(filepath.Join(shareddata.Path(t, "data", "rooms"), "*"+labelled))
	for variant, least := range map[string]float64{".yaml": 0.92, "_furnitures.yaml": 0.87} {
		t.Run(variant, func(t *testing.T) {
			t.Parallel()
			var recall, precision, covered float64
			path, count := filepath.Join(t.TempDir(), "rooms.geojson"), float64(len(floors))
			for _, truth := range floors {
				mustSucceed(t, "rooms", strings.TrimSuffix(truth, labelled)+variant, "-o", path)
				if _, _, err := roomfile.Load(&areafile.Frame{}, path); err != nil {
					t.Error(err)
				}
				score := shareddata.JudgeRooms(t, truth, path)
				recall, precision, covered = recall+score.Recall/count, precision+score.Precision/count, covered+score.Covered/count
			}
			if t.Logf("recall %.3f, precision %.3f, cover %.3f", recall, precision, covered); min(recall, precision, covered) < least {
				t.Errorf("each must be at least %v", least)
			}
		})
	}
}
