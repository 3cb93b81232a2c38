package desk

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/fleetcover/fleetcover/internal/format/paramfile"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/node"
	"github.com/fleetcover/fleetcover/planner"
)

// history is a web.Stage that keeps every value.
type history struct {
	changed *sync.Cond
	parts   map[string][]any
}

func (h history) Add(part string, value any) { h.Set(part, value) }

func (h history) Set(part string, value any) {
	h.changed.L.Lock()
	defer h.changed.L.Unlock()
	h.parts[part] = append(h.parts[part], value)
	h.changed.Broadcast()
}

// await waits until a part's latest value passes a test, and gives all its values.
func await[T any](h history, part string, test func(T) bool) (values []T) {
	h.changed.L.Lock()
	defer h.changed.L.Unlock()
	for !test(h.parts[part][len(h.parts[part])-1].(T)) {
		h.changed.Wait()
	}
	for _, value := range h.parts[part] {
		values = append(values, value.(T))
	}
	return values
}

func (h history) planned() []work {
	return await(h, "work", func(w work) bool { return w.Stage == "done" || w.Error != "" })
}

// open has a hall of 6 by 4 m, with two robots in it.
func open(t *testing.T) (*desk, history) {
	t.Helper()
	h := history{sync.NewCond(new(sync.Mutex)), map[string][]any{}}
	hall := &planner.Grid{Width: 60, Height: 40, Resolution: 0.1, Data: make([]int8, 60*40)}
	setup := Setup{Inputs: []string{"hall.yaml"}, Floor: func([]string) (planner.Request, error) {
		return planner.Request{Map: hall, Options: planner.DefaultOptions()}, nil
	}}
	d, err := newDesk(t.Context(), h, setup, Draft{Robots: []Robot{{Name: "a", X: 1, Y: 1}, {Name: "b", X: 5, Y: 3}}})
	if err != nil {
		t.Fatal(err)
	}
	return d, h
}

func (d *desk) editAs(t *testing.T, text string) (Draft, error) {
	t.Helper()
	var e edit
	if err := json.Unmarshal([]byte(text), &e); err != nil {
		t.Fatal(err)
	}
	return d.edit(e)
}

const hallRoom = `"outline": [[[[0, 0], [6, 0], [6, 4], [0, 4]]]]`

func TestAQuickPlanComesFirstAndABetterOneAfter(t *testing.T) {
	_, h := open(t)
	var stages []string
	for _, w := range h.planned() {
		stages = append(stages, w.Stage)
	}
	if plans := await(h, "plan", func(any) bool { return true }); !slices.Equal(slices.Compact(stages), []string{"quick", "better", "done"}) || len(plans) != 2 {
		t.Errorf("got the stages %q and %d plans", stages, len(plans))
	}
}

func TestABadEditSaysWhyAndChangesNothing(t *testing.T) {
	d, _ := open(t)
	for text, want := range map[string]string{
		`{"robots": [{"name": "a"}, {"name": " a"}]}`:                                   "two robots are named",
		`{"robots": [{"name": "a\nb"}]}`:                                                "cannot be printed",
		`{"robots": [{"name": "a", "speed": -1}]}`:                                      "speed must be",
		`{"zones": [[[[0, 0], [2, 2], [2, 0], [0, 2]]]]}`:                               "that zone will not do",
		`{"zones": [[]]}`:                                                               "three corners",
		`{"keepouts": [[[[0, 0], [1e300, 0], [0, 1]]]]}`:                                "far off any map",
		`{"settings": {"tool_width": "wide"}}`:                                          "tool width must be a number",
		`{"settings": {"terrain": "other.yaml"}}`:                                       "there is no setting",
		`{"rooms": [{"name": "", ` + hallRoom + `}]}`:                                   "its name must be",
		`{"rooms": [{"name": "x"}]}`:                                                    "no outline",
		`{"rooms": [{"name": "x", "passes": 101, ` + hallRoom + `}]}`:                   "passes must be",
		`{"rooms": [{"name": "x", "lane_angle": 90, ` + hallRoom + `}]}`:                "lane_angle must be",
		`{"rooms": [{"name": "x", ` + hallRoom + `}, {"name": "x", ` + hallRoom + `}]}`: "two rooms are named",
	} {
		if _, err := d.editAs(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	if draft, _ := d.edit(edit{}); draft.Revision != 2 || len(draft.Robots) != 2 || len(draft.Rooms)+len(draft.Zones)+len(draft.Settings) != 0 {
		t.Errorf("the draft has become %+v", draft)
	}
}

func TestARobotOffTheMapIsNamedAndLeavesNoPlanToDownload(t *testing.T) {
	d, h := open(t)
	h.planned()
	if _, err := d.editAs(t, `{"robots": [{"name": "lost", "x": 50}]}`); err != nil {
		t.Fatal(err)
	}
	if states := h.planned(); states[len(states)-1].Robot != "lost" {
		t.Errorf("got %+v", states[len(states)-1])
	}
	for name, want := range map[string]error{filePlan: errNoPlan, fileAll: errNoPlan, fileZone: fs.ErrNotExist, "desk.go": fs.ErrNotExist} {
		if _, err := d.file(name); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}

func TestRoomsSplitAndMergeAgain(t *testing.T) {
	d, _ := open(t)
	if _, err := d.editAs(t, `{"rooms": [{"name": "hall", `+hallRoom+`}], "picked": ["hall", "gone", "hall"]}`); err != nil {
		t.Fatal(err)
	}
	if _, err := d.splitRoom(split{"hall", [2]orb.Point{{9, 0}, {9, 1}}}); err == nil {
		t.Error("a line that misses the room split it")
	}
	check := func(draft Draft, err error, picked []string, areas ...float64) {
		t.Helper()
		hasArea := func(room planner.Room, area float64) bool { return math.Abs(planar.Area(room.Outline)-area) < 0.01 }
		if err != nil || !slices.Equal(draft.Picked, picked) || !slices.EqualFunc(draft.Rooms, areas, hasArea) {
			t.Fatalf("got %+v and %v, want %q with %v m²", draft, err, picked, areas)
		}
	}
	draft, err := d.splitRoom(split{"hall", [2]orb.Point{{2, 1}, {2, 2}}})
	check(draft, err, []string{"hall", "hall (2)"}, 16, 8)
	draft, err = d.mergeRooms([2]string{"hall (2)", "hall"})
	if check(draft, err, []string{"hall (2)"}, 24); len(draft.Rooms[0].Outline) != 1 {
		t.Errorf("the merged room is in %d pieces", len(draft.Rooms[0].Outline))
	}
}

func TestAFailureLeavesTheFilmAsItWasUntilThen(t *testing.T) {
	d, h := open(t)
	h.planned()
	film := func(failures ...Failure) string {
		if _, err := d.rehearse(failures); err != nil {
			t.Fatal(err)
		}
		await(h, partRehearsal, func(r rehearsal) bool { return !r.Busy })
		packed, err := d.file(web.FilmFile)
		if err != nil {
			t.Fatal(err)
		}
		reader, _ := gzip.NewReader(bytes.NewReader(packed))
		text, err := io.ReadAll(reader)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	plain, failed := film(), film(Failure{"b", 5})
	before, _, _ := strings.Cut(plain, `{"at":5.`)
	if len(before) == len(plain) || !strings.HasPrefix(failed, before) {
		t.Error("the films differ before the failure")
	}
	for _, sign := range []string{"b fell silent", `"plans":2`} {
		if strings.Contains(plain, sign) || !strings.Contains(failed, sign) {
			t.Errorf("%q is not in the film of the failure alone", sign)
		}
	}
	if _, err := d.rehearse([]Failure{{Robot: "c"}}); err == nil {
		t.Error("a robot that is not there failed")
	}
}

func TestTheNodeTakesTheParameterFile(t *testing.T) {
	d, _ := open(t)
	_, err := d.editAs(t, `{"robots": [{"name": "on", "x": 1, "y": 1, "speed": 2}, {"name": "b", "x": 2, "y": 2}], "inOrder": true, "picked": ["1: \"x\""],
		"rooms": [{"name": "1: \"x\"", `+hallRoom+`}], "settings": {"tool_width": "1", "lane_angle": "90deg", "passes": "2"}}`)
	text, fileErr := d.file(fileParameters)
	sections, parseErr := paramfile.Sections(text)
	if err := errors.Join(err, fileErr, parseErr); err != nil {
		t.Fatal(err)
	}
	got, roomsFile := node.DefaultSettings(), ""
	table := slices.Concat(settings.Planner(&got.Planner), settings.Node((*settings.Mission)(&got)), settings.Table{settings.String("rooms_file", &roomsFile, "")})
	parameters, _ := sections[0].Parameters()
	for _, p := range parameters {
		var value any
		if err := errors.Join(p.Value.Decode(&value), table.Set(p.Name, value)); err != nil {
			t.Error(err)
		}
	}
	o := got.Planner
	if o.ToolWidth != 1 || o.LaneAngle != math.Pi/2 || o.Passes != 2 || !o.InOrder || got.FollowPath || roomsFile != fileRooms ||
		!slices.Equal(got.Robots, []string{"on", "b"}) || !slices.Equal(got.Speeds, []float64{2, 1}) || !slices.Equal(got.RoomNames, []string{`1: "x"`}) ||
		!bytes.Contains(text, []byte("tool_width: 1.0\n")) {
		t.Errorf("got %+v from\n%s", got, text)
	}
}

func TestAShellGetsQuotedWordsBackAsTheyWere(t *testing.T) {
	for _, word := range []string{"plain", "two words", "it's", `$HOME "and" \ * ~`, "`echo no`; echo no", "--room=<b>"} {
		if got, err := exec.Command("sh", "-c", "printf %s "+quoted(word)).Output(); err != nil || string(got) != word {
			t.Errorf("%q came back as %q (%v)", word, got, err)
		}
	}
}
