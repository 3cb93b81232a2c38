package ros

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/settings"
)

// load applies arguments to the node /site/planner. FILE in them names a file with the content.
func load(t *testing.T, content, line string) (values, warnings string, err error) {
	file := filepath.Join(t.TempDir(), "params.yaml")
	if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	args := mustParse(t, "--ros-args -r __ns:=/site "+strings.ReplaceAll(line, "FILE", "--params-file "+file))
	table := settings.Table{
		settings.Float("width", new(float64), "m", 0, 10, ""), settings.Bool("open", new(bool), ""),
		settings.Strings("robots", new([]string), ""), settings.String("label", new(string), ""),
	}
	found, err := loadParameters(table, args.sources, newNaming("planner", args.remaps), map[string]bool{})
	return table.String(), strings.Join(found, "\n"), err
}

func TestLoadParameters(t *testing.T) {
	const two = ": {ros__parameters: {width: 2}}\n"
	for name, c := range map[string]struct{ content, line, want, warning string }{
		"an integer for a float": {"", "-p width:=3", "width=3", ""},
		"names stay as typed":    {"", "-p robots:=[007,no,1e3] -p label:=1.50", "robots=007,no,1e3 label=1.50", ""},
		"ROS's booleans":         {"", "-p open:=On", "open=true", ""},
		"one node's parameter":   {"", "-p planner:width:=1 -p other:width:=2", "width=1", ""},
		"the last wins":          {"/**" + two, "-p width:=99 FILE", "width=2", ""},
		"an argument after":      {"/site/planner" + two, "FILE -p width:=1", "width=1", ""},
		"a nested namespace":     {"site:\n  planner" + two, "FILE", "width=2", ""},
		"any namespace":          {"/**/planner" + two, "FILE", "width=2", ""},
		"any node":               {"/site/*" + two, "FILE", "width=2", ""},
		"no token at all":        {"/site/**/planner" + two, "FILE", "width=2", ""},
		"one token too few":      {"/*" + two, "FILE", "width=0", "put them under /site/planner"},
		"the namespace left out": {"planner" + two, "FILE", "width=0", "no parameters for this node"},
		"saved on Windows":       {"\ufeff/**:\r\n  ros__parameters:\r\n    robots:\r\n    - a\r\n    - b\r\n", "FILE", "robots=a,b", ""},
		"launch's tuples":        {"/**: {ros__parameters: {robots: !!python/tuple [a, b]}}", "FILE", "robots=a,b", ""},
		"an alias":               {"/**: {ros__parameters: {label: &l a, robots: [*l]}}", "FILE", "robots=a ", ""},
		"two documents":          {"/**" + two + "---\n/**: {ros__parameters: {open: true}}\n---\n", "FILE", "width=2 open=true", ""},
		"one section twice":      {"/**" + two + "/**: {ros__parameters: {width: 2, open: true}}", "FILE", "width=2 open=true", ""},
		"a narrower section":     {"/**" + two + "/site/planner: {ros__parameters: {width: 3}}", "FILE", "width=3", ""},
		"a tab after the colon":  {"/**:\n  ros__parameters:\n    width:\t2\n", "FILE", "width=2", ""},
		"indented too far":       {"/**:\n ros__parameters:\n  localisation:\n   width: 2", "FILE", "width=0", "line 4 is ignored"},
		"another node's twice":   {"/**: {ros__parameters: {max_particles: 5, max_particles: 6}}", "FILE", "width=0", ""},
		"another node's name":    {"/**: {ros__parameters: {max_particles: 5}}", "FILE", "width=0", ""},
		"a slip":                 {"/**: {ros__parameters: {widht: 5}}", "FILE", "width=0", `did you mean "width"`},
		"an unknown group":       {"/site/planner:\n ros__parameters:\n  tool: {size: 5}", "FILE", "width=0", `line 3 is ignored: there is no setting "tool.size"`},
	} {
		values, warnings, err := load(t, c.content, c.line)
		if err != nil || !strings.Contains(values, c.want) || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%s: got %s, warnings %q, %v", name, values, warnings, err)
		}
	}
}

func TestLoadParametersRefuses(t *testing.T) {
	for name, c := range map[string]struct{ content, line, want string }{
		"out of range":          {"/**:\n  ros__parameters:\n    width: 11", "FILE", "params.yaml, line 3"},
		"not a number":          {"", "-p width:=.nan", "-p width"},
		"no value":              {"/**: {ros__parameters: {open: }}", "FILE", "open"},
		"a map for a text":      {"", "-p label:={a}", "label"},
		"one underscore":        {"/**: {ros_parameters: {width: 1}}", "FILE", "two underscores"},
		"no node":               {"ros__parameters: {width: 1}", "FILE", "under a node's name"},
		"a loop":                {"/**: {ros__parameters: &a {robots: &b [*b]}}", "FILE", "robots"},
		"a key twice":           {"/**:\n ros__parameters:\n  width: 1\n  width: 2", "FILE", "line 4: width is also given on line 3"},
		"documents that differ": {"/**: {ros__parameters: {width: 1}}\n---\n/**: {ros__parameters: {width: 2}}", "FILE", "line 3: width is also given on line 1"},
		"a tab":                 {"/**:\n  ros__parameters:\n    open: true\n\twidth: 1", "FILE", "not tabs as on line 4"},
		"a tab after ---":       {"/**: {ros__parameters: {}}\n---\n/**:\n\tros__parameters: {width: 1}", "FILE", "not tabs as on line 4"},
		"a line further left":   {"  /**: {ros__parameters: {open: true}}\n/**: {ros__parameters: {width: 1}}", "FILE", "indentation"},
		"merged parameters":     {"a: {ros__parameters: &a {width: 1}}\n/**: {ros__parameters: {<<: *a}}", "FILE", "line 2: a parameter file cannot merge"},
		"a merged section":      {"/site/planner: {<<: {ros__parameters: {width: 1}}}", "FILE", "line 1: a parameter file cannot merge"},
		"not YAML":              {"a: [", "FILE", "params.yaml"},
		"too large":             {strings.Repeat("#", 1<<20+1), "FILE", "1 MiB"},
		"a file that is not":    {"", "FILE.missing", "params.yaml.missing"},
	} {
		if _, _, err := load(t, c.content, c.line); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}
