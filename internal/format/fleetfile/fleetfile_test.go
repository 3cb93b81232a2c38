package fleetfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/planner"
)

const samplePath = "testdata/format1.yaml"

var sampleFleet = []planner.Robot{
	{Name: "scrubber", Start: planner.Pose{X: 1.5, Y: -2, Yaw: 3.14}, Speed: 0.6},
	{Name: "007", Start: planner.Pose{Y: 4}},
}

func edited(t testing.TB, pairs ...string) string {
	t.Helper()
	text, err := os.ReadFile(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReplacer(pairs...).Replace(string(text))
}

func load(t *testing.T, text string) ([]planner.Robot, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "fleet.yaml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestFormat1AsPeopleSaveIt(t *testing.T) {
	for _, text := range []string{
		edited(t), edited(t, ", ", ","), edited(t, "1.5, ", "1.5,"), edited(t, "format: 1\n", ""), "\ufeff" + edited(t, "\n", "\r\n"),
		edited(t, "name", "Name", "robots", "ROBOTS", "0.6", `"0.6"`, "1.5", "'1.5'", ": 1\n", ": \"1\"\n"),
	} {
		if got, err := load(t, text); err != nil || !slices.Equal(got, sampleFleet) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestSavedFleetsLoadUnchanged(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fleet.yaml")
	want := append(slices.Clone(sampleFleet), planner.Robot{Name: `Zoë: "#1" \ <b>`}, planner.Robot{Name: "null"})
	if err := Save(path, want); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(path); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestBadFleets(t *testing.T) {
	for text, want := range map[string]string{
		edited(t, "speed", "sped"):                  `line 5: unknown key "sped"; did you mean "speed"?`,
		edited(t, "robots", "robot"):                `line 2: unknown key "robot"; did you mean "robots"?`,
		edited(t, "format: 1", "format: 2\nnew: 1"): "update fleetcover",
		edited(t, "007", "scrubber"):                `line 6: item 2 of robots repeats the name "scrubber"`,
		edited(t, "007", `"a\nb"`):                  "cannot be printed",
		edited(t, "007", "Zo\xeb"):                  "save the file as UTF-8",
		edited(t, "007", strings.Repeat("x", 65)):   "longer than 64",
		edited(t, "0.6", "0"):                       "speed must be above 0",
		edited(t, "0.6", "0,6"):                     "decimals with a point",
		edited(t, "[0, 4]", "0, 4"):                 "line 7: start must be [x, y] or [x, y, yaw]",
		edited(t, "[0, 4]", "[0,5, 4]"):             "points for decimals",
		edited(t, "[0, 4]", "[0, .nan]"):            "finite",
		edited(t, "    start: [0, 4]\n", ""):        "line 6: item 2 of robots has no start",
		"robots: []":                                "list at least one robot",
		"robots:\n  a: [0, 0]":                      "must be a list",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(edited(f))
	f.Add("robots: [&a {name: a, start: [0, 0]}, {<<: *a, name: b}]")
	f.Fuzz(func(t *testing.T, text string) {
		robots, err := parse([]byte(text))
		if err == nil && (len(robots) == 0 || slices.ContainsFunc(robots, func(r planner.Robot) bool { return r.Name == "" || !(r.Speed >= 0) })) {
			t.Errorf("accepted %v", robots)
		}
	})
}

func TestCleanNameComposesAccents(t *testing.T) {
	if got, err := CleanName(" Zoe\u0308 "); got != "Zo\u00eb" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
