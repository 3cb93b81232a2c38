package nav2file

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/rosdata/nav2"
)

const (
	controller = "{ros__parameters: {FollowPath: {max_vel_x: 0.3}}}"
	costmap    = "{ros__parameters: {robot_radius: 0.25}}"
	plain      = "controller_server: " + controller + "\nlocal_costmap: {local_costmap: " + costmap + "}\n"
)

var layouts = map[string]string{
	"as Nav2 ships it":    plain + "global_costmap: {global_costmap: {ros__parameters: {robot_radius: 9}}}\namcl: {ros__parameters: {a: 1}}",
	"full names":          "/r/controller_server: " + controller + "\n/r/local_costmap/local_costmap: " + costmap,
	"a nested namespace":  "site: {r: {controller_server: " + controller + ", local_costmap: {local_costmap: " + costmap + "}}}",
	"any namespace":       "/**/controller_server: " + controller + "\n/**/local_costmap: " + costmap,
	"nested in /**":       "/**: {controller_server: " + controller + ", local_costmap: {local_costmap: " + costmap + "}}",
	"one of any name":     "/*/controller_server: " + controller + "\n/*/local_costmap/local_costmap: " + costmap,
	"a placeholder":       "<robot_namespace>: {controller_server: " + controller + ", local_costmap: {local_costmap: " + costmap + "}}",
	"a dotted name":       strings.Replace(plain, "FollowPath: {max_vel_x: 0.3}", "FollowPath.max_vel_x: 0.3", 1),
	"all under /**":       "/**: {ros__parameters: {controller_plugins: [FollowPath], FollowPath.max_vel_x: 0.3, robot_radius: 0.25}}",
	"the last one wins":   "/**: {ros__parameters: {robot_radius: 1}}\n---\n" + plain,
	"two robots alike":    "/a/controller_server: " + controller + "\n/b/controller_server: " + controller + "\n/**/local_costmap: " + costmap,
	"idle substitutions":  plain + "/**: {ros__parameters: {use_sim_time: $(var sim), scan: {topic: <robot_namespace>/scan}, frame: 3d}}",
	"an alias":            "amcl: {ros__parameters: {r: &r 0.25}}\n" + strings.Replace(plain, "0.25", "*r", 1),
	"a footprint in text": strings.Replace(plain, "robot_radius: 0.25", `footprint: "[[0.25, 0], [0, 0.1], [0, -0.1]]"`, 1),
	"saved on Windows":    "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
}

func load(t *testing.T, content string) (nav2.Parameters, error) {
	path := filepath.Join(t.TempDir(), "nav2.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestLayouts(t *testing.T) {
	for name, content := range layouts {
		parameters, err := load(t, content)
		if profile := nav2.Read(parameters, "", ""); err != nil || profile.Speed != 0.3 || profile.Radius != 0.25 {
			t.Errorf("%s: got %v, %v", name, parameters, err)
		}
	}
}

func TestValuesAreTypedAsInROS(t *testing.T) {
	got, err := load(t, `controller_server: {ros__parameters: {a: True, b: off, c: "true", d: 3, e: 1e-3, f: x, g: [x, "1"], h: [1.0], i: }}`)
	want := nav2.Parameters{"a": true, "b": false, "c": "true", "d": int64(3), "e": 0.001, "f": "x", "g": []string{"x", "1"}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, %v", got, err)
	}
}

var refusals = map[string]string{
	"# nothing": "no controller_server",
	"/**: {ros__parameters: {tool_width: 0.5}}":   "no controller_server",
	"controller_server: {ros_parameters: {a: 1}}": "two underscores",
	"a: [": "not valid YAML",
	"controller_server: " + controller + "\nlocal_costmap: " + costmap:                          "under /local_costmap/local_costmap",
	"/a/controller_server: " + controller + "\n/b/controller_server: {ros__parameters: {}}":     "/a and /b differ",
	strings.Replace(plain, "0.3", `"0.3"`, 1):                                                   `line 1: FollowPath.max_vel_x is the text "0.3"`,
	strings.Replace(plain, "0.25", "$(var radius)", 1):                                          "line 2: local_costmap/robot_radius is the text",
	"controller_server:\n ros__parameters:\n  failure_tolerance: 0,3":                           "line 3: failure_tolerance is the text",
	"controller_server:\n ros__parameters:\n  failure_tolerance: 1.0\n  failure_tolerance: 2.0": "line 4: failure_tolerance is also given on line 3",
	strings.Replace(plain, "robot_radius: 0.25", "footprint: [[1, 0], [0, 1], [0, -1]]", 1):     "in quotes",
	"controller_server: {ros__parameters: {a: &a {b: 1}, FollowPath: *a}}":                      "without an alias",
}

func TestRefusals(t *testing.T) {
	for content, want := range refusals {
		if _, err := load(t, content); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "nav2.yaml") {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range layouts {
		f.Add([]byte(content))
	}
	for content := range refusals {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		parameters, err := parse(text)
		if err == nil && !nav2.Read(parameters, "", "").Known() {
			t.Errorf("%v names no controller", parameters)
		}
		for name, value := range parameters {
			switch value.(type) {
			case bool, int64, float64, string, []string:
			default:
				t.Errorf("%s is a %T", name, value)
			}
		}
	})
}
