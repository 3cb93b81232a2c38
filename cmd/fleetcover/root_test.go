package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/base/version"
	"github.com/fleetcover/fleetcover/internal/testkit/shareddata"
)

// outcome is what a run of the command left for its caller.
type outcome struct {
	code           int
	stdout, stderr string
}

func fleetcover(t *testing.T, args ...string) outcome {
	t.Helper()
	return runUnder(t.Context(), args...)
}

func runUnder(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := run(ctx, args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

func mustSucceed(t *testing.T, args ...string) outcome {
	t.Helper()
	got := fleetcover(t, args...)
	if got.code != exitOK {
		t.Fatalf("%q exited %d: %s", args, got.code, got.stderr)
	}
	return got
}

// mustRefuse expects the exit code, one line of error that holds want, and no other output.
func mustRefuse(t *testing.T, code int, want string, args ...string) {
	t.Helper()
	got := fleetcover(t, args...)
	isOneError := strings.HasPrefix(got.stderr, "error: ") && strings.Count(got.stderr, "\n") == 1
	if got.code != code || !isOneError || !strings.Contains(got.stderr, want) || got.stdout != "" {
		t.Errorf("%q: got %+v, want exit %d and one line with %q", args, got, code, want)
	}
}

// sample is the path of a file in maps/.
func sample(t *testing.T, name string) string {
	t.Helper()
	return filepath.Join(shareddata.ModuleRoot(t), "maps", name)
}

// inFolderWith moves the test to a new folder that holds these files.
func inFolderWith(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestBadUsageExitsWith2(t *testing.T) {
	for line, want := range map[string]string{
		"plan m.yaml --count abc":         `--count must be a whole number, not "abc"`,
		"plan m.yaml --robot a=2, -7":     "without spaces",
		"plan m.yaml --margin 5cm":        "from 0 to 1000 m",
		"paln map.yaml --robot a=1,1":     `did you mean "plan"?`,
		"generate":                        "name a command: office, random, rooms, warehouse",
		"generate room":                   `did you mean "rooms"?`,
		"plan":                            "name a map file",
		"plan a.yaml b.yaml":              "only a map file is expected",
		"plan m.yaml --tool-widht 1":      "did you mean --tool-width?",
		"plan m.yaml -robot a=1,1":        "did you mean --robot?",
		"plan m.yaml --tool-width -1":     "--tool-width must be from 0.001 to 1000 m, not -1",
		"plan m.yaml --overlap 20":        "--overlap must be from 0 to 0.9, not 20",
		"plan m.yaml --effort quick":      `--effort must be none, fast, default or best, not "quick"`,
		"plan m.yaml --keepout=":          "--keepout must name a file",
		"plan m.yaml --zone a --zone b":   "--zone must be given only once",
		"plan m.yaml --robot":             "needs an argument",
		"plan m.yaml":                     "say where the robots start",
		"plan m.yaml --count 0":           "--count must be at least 1",
		"plan m.yaml --count 2 --fleet f": "leave out either",
		"--versio":                        "did you mean --version?",
		"completion ksh":                  `unknown command "ksh"`,
	} {
		mustRefuse(t, exitBadUsage, want, strings.Fields(line)...)
	}
}

func TestNoArgumentsShowTheHelp(t *testing.T) {
	if got := fleetcover(t); got.code != exitBadUsage || !strings.Contains(got.stderr, "Available Commands:") {
		t.Errorf("got %+v", got)
	}
}

func TestVersion(t *testing.T) {
	if got := mustSucceed(t, "--version").stdout; !strings.HasPrefix(got, "fleetcover "+version.Number) {
		t.Errorf("got %q", got)
	}
}

func TestEveryCommandsHelpHasExamples(t *testing.T) {
	for commands := newRootCommand().Commands(); len(commands) > 0; commands = append(commands[1:], commands[0].Commands()...) {
		path := commands[0].CommandPath()
		help := mustSucceed(t, append(strings.Fields(path)[1:], "--help")...).stdout
		if _, examples, _ := strings.Cut(help, "Examples:"); !strings.Contains(examples, path) {
			t.Errorf("%s --help shows no example:\n%s", path, help)
		}
	}
}

func TestShellCompletion(t *testing.T) {
	for _, shell := range []string{"bash", "zsh", "fish"} {
		if script := mustSucceed(t, "completion", shell).stdout; !strings.Contains(script, "__complete") {
			t.Errorf("the %s script does not call back: %.100s", shell, script)
		}
	}
	for line, want := range map[string]string{
		"plan m.yaml --effort ": "none\nfast\ndefault\nbest\n",
		"plan m.yaml --tool":    "--tool-width",
		"plan m.yaml --zone ":   "geojson\n",
		"plan ":                 "yaml\nyml\nmap\n",
		"generate wa":           "warehouse",
	} {
		if got := mustSucceed(t, strings.Split("__complete "+line, " ")...).stdout; !strings.HasPrefix(got, want) {
			t.Errorf("%q completes to %q, want %q", line, got, want)
		}
	}
}
