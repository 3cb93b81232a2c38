// Package compat holds the checkout to the last release's flags, ROS interface, launch arguments and messages,
// and to the layout. It looks at the programs only from outside. docs/compatibility.md says how to refresh its records.
package compat

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fleetcover/fleetcover/internal/ros/netns"
)

const checkout = "../.."

var release = flag.String("record", "", "rewrite the records from the release in this `folder`, and check nothing")

func TestMain(m *testing.M) { netns.Main(m) }

// source is the top of the tree that is being looked at.
func source() string { return cmp.Or(*release, checkout) }

// facts are what holds for each subject, such as "default=0.5" for "fleetcover plan --tool-width".
type facts map[string][]string

func (f facts) add(subject string, more ...string) {
	f[subject] = slices.Compact(slices.Sorted(slices.Values(append(more, f[subject]...))))
}

// broken describes each subject that is gone from now, and each of its facts that no longer holds.
func (f facts) broken(now facts) []string {
	var breaks []string
	for _, subject := range slices.Sorted(maps.Keys(f)) {
		current, exists := now[subject]
		if !exists {
			breaks = append(breaks, subject+" is gone")
			continue
		}
		for _, fact := range f[subject] {
			if !holds(fact, current) {
				breaks = append(breaks, fmt.Sprintf("%s was released with %q, and now has %q", subject, fact, current))
			}
		}
	}
	return breaks
}

// holds wants a fact unchanged, except that the ends of a range may move outwards.
func holds(fact string, current []string) bool {
	key, value, _ := strings.Cut(fact, "=")
	return slices.ContainsFunc(current, func(other string) bool {
		otherKey, otherValue, _ := strings.Cut(other, "=")
		was, _ := strconv.ParseFloat(value, 64)
		is, _ := strconv.ParseFloat(otherValue, 64)
		return other == fact || key == otherKey && (key == "min" && is <= was || key == "max" && is >= was)
	})
}

func recordPath(name string) string { return filepath.Join("testdata", name+".tsv") }

// released reads a record: a line for each subject, with its facts after tabs. While recording there is none.
func released(t *testing.T, name string) facts {
	t.Helper()
	record := facts{}
	if *release != "" {
		return record
	}
	for line := range strings.Lines(readFile(t, recordPath(name))) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		record.add(fields[0], fields[1:]...)
	}
	if len(record) == 0 {
		t.Fatalf("%s is empty", recordPath(name))
	}
	return record
}

// guard fails for whatever in the named record does not hold now. While recording, it writes the record instead.
func guard(t *testing.T, name string, now facts) {
	t.Helper()
	for _, problem := range released(t, name).broken(now) {
		t.Error(problem)
	}
	if *release == "" {
		return
	}
	var text []byte
	for _, subject := range slices.Sorted(maps.Keys(now)) {
		text = fmt.Appendln(text, strings.Join(append([]string{subject}, now[subject]...), "\t"))
	}
	if err := os.WriteFile(recordPath(name), text, 0o644); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// run returns what a program prints when started at the top of the source. It must succeed.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	command := exec.Command(program, args...)
	command.Dir = source()
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
	return string(output)
}

// build returns the path of a program built from the source.
func build(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	run(t, "go", "build", "-ldflags=-s", "-o", path, "./cmd/"+name)
	return path
}

func TestOnlyAdditionsAndWiderRangesPass(t *testing.T) {
	record := facts{"width": {"default=1", "max=10", "min=0.5"}}
	for name, c := range map[string]struct {
		now    facts
		breaks int
	}{
		"the same":        {record, 0},
		"additions":       {facts{"width": {"default=1", "max=10", "min=0.5", "settable"}, "height": nil}, 0},
		"a wider range":   {facts{"width": {"default=1", "max=+Inf", "min=-1"}}, 0},
		"a higher start":  {facts{"width": {"default=1", "max=10", "min=0.6"}}, 1},
		"a lower end":     {facts{"width": {"default=1", "max=9", "min=0.5"}}, 1},
		"another default": {facts{"width": {"default=2", "max=10", "min=0.5"}}, 1},
		"another name":    {facts{"breadth": record["width"]}, 1},
	} {
		if breaks := record.broken(c.now); len(breaks) != c.breaks {
			t.Errorf("%s: got %q, want %d breaks", name, breaks, c.breaks)
		}
	}
}
