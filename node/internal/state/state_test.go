package state

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

// diagram draws a table in Mermaid, with the named groups of states as one each.
func diagram[S ~string](first S, table []transition[S], groups map[string][]S) string {
	lines := []string{"```mermaid", "stateDiagram-v2", fmt.Sprintf("  [*] --> %s", first)}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		lines = append(lines, fmt.Sprintf("  state %s {", name))
		for _, s := range groups[name] {
			lines = append(lines, "    "+string(s))
		}
		lines = append(lines, "  }")
	}
	for _, t := range table {
		sources := t.from
		for name, members := range groups {
			if slices.Equal(members, t.from) {
				sources = []S{S(name)}
			}
		}
		for _, from := range sources {
			lines = append(lines, fmt.Sprintf("  %s --> %s: %s", from, t.to, t.on))
		}
	}
	return strings.Join(append(lines, "```"), "\n")
}

func TestTheArchitecturePageDrawsTheTables(t *testing.T) {
	page, err := os.ReadFile("../../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{diagram(Waiting, jobTable, nil), diagram(Unlocated, robotTable, map[string][]Robot{"available": available, "out": out})} {
		if !strings.Contains(string(page), want) {
			t.Errorf("docs/architecture.md lacks:\n%s", want)
		}
	}
}

func TestAnEventWithNoTransitionChangesNothing(t *testing.T) {
	r := Silent
	if r.Fire(Assign) || r.Fire(Stall) || r != Silent || !r.Fire(Recover) || r != Idle {
		t.Errorf("the robot is %s", r)
	}
}

func TestNoEventHasTwoTransitionsFromOneState(t *testing.T) {
	seen := map[string]bool{}
	note := func(from any, on Event) {
		if key := fmt.Sprint(from, " on ", on); seen[key] {
			t.Error(key)
		} else {
			seen[key] = true
		}
	}
	for _, tr := range jobTable {
		for _, from := range tr.from {
			note(from, tr.on)
		}
	}
	for _, tr := range robotTable {
		for _, from := range tr.from {
			note(from, tr.on)
		}
	}
}
