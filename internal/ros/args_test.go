package ros

import (
	"slices"
	"strings"
	"testing"
)

func mustParse(t *testing.T, line string) Args {
	t.Helper()
	args, err := ParseArgs(strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	return args
}

func TestParseArgsSeparatesROSFromTheRest(t *testing.T) {
	args := mustParse(t, "x:=y one --ros-args -r a:=b -e /enclave --disable-rosout-logs -- --two --ros-args --param c:=1 --ros-args --")
	if !slices.Equal(args.Other, []string{"one", "--two"}) || len(args.remaps) != 2 || len(args.sources) != 1 || !args.noRosout || args.noStderr {
		t.Errorf("got %+v", args)
	}
}

func TestParseArgsRefuses(t *testing.T) {
	for line, want := range map[string]string{
		"-p":               "needs a value",
		"-p width=1":       "write NAME:=VALUE",
		"-p robots:=[a,":   "close its brackets",
		"width:=1":         "needs -p before it",
		"--param-file x":   `"--params-file"`,
		"-r map":           "write FROM:=TO",
		"-r map:=my-map":   "not a ROS name",
		"-r __ns:=site":    "begin with /",
		"-r __node:=a/b":   "not a node name",
		"--log-level loud": "use debug",
	} {
		if _, err := ParseArgs(strings.Fields("--ros-args " + line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", line, err, want)
		}
	}
}

func TestTheMostSpecificLogLevelWins(t *testing.T) {
	for line, want := range map[string]Level{
		"":                                   Info,
		"--log-level warn --log-level DEBUG": Debug,
		"--log-level site:=error --log-level warn":             Error,
		"--log-level site.node:=fatal --log-level site:=error": Fatal,
		"--log-level sit:=error --log-level rcl:=debug":        Info,
	} {
		if got := newLogger("site.node", mustParse(t, "--ros-args "+line), nil).level; got != want {
			t.Errorf("%q gives %d, want %d", line, got, want)
		}
	}
}
