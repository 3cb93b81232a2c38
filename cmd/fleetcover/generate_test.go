package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/format/mapfile"
)

func TestTheCommandThatGenerateSuggestsPlans(t *testing.T) {
	for line, robots := range map[string]int{
		"rooms --width 30 --height 20 --room 6 --door 2 --robots 3 -o m.map": 3,
		"random --width 12 --height 12 --robots 2 --docked -o m.map":         2,
		"random --width 12 --height 12 --cell-size 1 --robots 2 -o m.yaml":   2,
		"office --width 12 --height 10 --resolution 0.1 -o m.yaml":           4,
		"warehouse --width 10 --height 12 --robots 5 --docked -o m.yml":      5,
	} {
		inFolderWith(t, nil)
		_, next, _ := strings.Cut(mustSucceed(t, strings.Fields("generate "+line)...).stderr, "next: fleetcover plan")
		if plan, _ := planFrom(t, next); len(plan.Robots) != robots || plan.Summary.SweptFraction < 0.95 {
			t.Errorf("%s: %d robots swept %v", line, len(plan.Robots), plan.Summary.SweptFraction)
		}
	}
}

func TestGenerateWritesAGridToStandardOutput(t *testing.T) {
	got := mustSucceed(t, strings.Fields("generate rooms --width 5 --height 1 --room 2 --door 1")...).stdout
	if want := "type octile\nheight 1\nwidth 5\nmap\n.....\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestGenerateRefusesBeforeWriting(t *testing.T) {
	inFolderWith(t, nil)
	mustRefuse(t, exitBadInput, "limit of 100 million pixels", "generate", "random", "--width", "20000", "--height", "20000", "-o", "m.map")
	mustRefuse(t, exitBadInput, "limit of 100 million pixels", "generate", "office", "--width", "900", "--height", "900", "-o", "m.yaml")
	mustRefuse(t, exitBadInput, "room for 4 robots, not 5", strings.Fields("generate rooms --width 2 --height 2 --robots 5 -o m.map")...)
	mustRefuse(t, exitBadUsage, "must end in .yaml or .map", "generate", "rooms", "-o", "m.png")
	mustRefuse(t, exitBadUsage, "name a .yaml file", "generate", "office")
	mustRefuse(t, exitBadUsage, "name the map with -o", "generate", "rooms", "--robots", "2")
	if files, _ := os.ReadDir("."); len(files) > 0 {
		t.Errorf("left %v", files)
	}
}

// sampleCommands returns the arguments of the lines of maps/README.md that run a subcommand.
func sampleCommands(t *testing.T, subcommand string) (commands [][]string) {
	for line := range strings.Lines(contentOf(t, sample(t, "README.md"))) {
		if strings.HasPrefix(line, "fleetcover "+subcommand+" ") {
			commands = append(commands, strings.Fields(line)[1:])
		}
	}
	if len(commands) == 0 {
		t.Fatalf("maps/README.md never runs %s", subcommand)
	}
	return commands
}

func TestSamplesComeFromTheCommandsInTheirReadme(t *testing.T) {
	inFolderWith(t, nil)
	for _, args := range sampleCommands(t, "generate") {
		mustSucceed(t, args...)
		name := args[len(args)-1]
		made, err := mapfile.Load(name, mapfile.Options{})
		kept, keptErr := mapfile.Load(sample(t, name), mapfile.Options{})
		if err != nil || keptErr != nil || len(made.Data) != len(kept.Data) {
			t.Fatal(name, err, keptErr)
		}
		differing := 0
		for i := range made.Data {
			if made.Data[i] != kept.Data[i] {
				differing++
			}
		}
		if differing > len(made.Data)/1000 { // CPUs may round a pixel on a disc's rim differently
			t.Errorf("%s: %d pixels differ", name, differing)
		}
	}
}

func TestSamplesPlanAsTheirReadmeSays(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "maps")
	if err := os.CopyFS(dir, os.DirFS(sample(t, ""))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	for _, args := range sampleCommands(t, "plan") {
		if plan, got := planFrom(t, strings.Join(args[1:], " ")); plan.Summary.SweptFraction < 0.97 || strings.Contains(got.stderr, "warning") {
			t.Errorf("%q swept %v and said %q", args, plan.Summary.SweptFraction, got.stderr)
		}
	}
}
