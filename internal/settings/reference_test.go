package settings_test

import (
	"flag"
	"os"
	"testing"

	"github.com/fleetcover/fleetcover/internal/host/live"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/planner"
)

var update = flag.Bool("update", false, "rewrite docs/settings.md")

const referencePath = "../../docs/settings.md"

func referencePage() string {
	options := planner.DefaultOptions()
	planning := settings.Planner(&options)
	return `# Settings

<!-- Generated from the declarations: go test ./internal/settings -update -->

The setting ` + "`tool_width` is the node's parameter `tool_width` and the command's flag `--tool-width`." + `
A whole number is accepted for any number. A value out of range is refused, with the reason.

## Planning

` + planning.Markdown() + `
On a MovingAI grid the tool width defaults to 1, and the radius and turn cost to 0.

## The node

[node.md](node.md) explains how these work together.

` + live.Parameters()[len(planning):].Markdown()
}

func TestReferencePageIsInStep(t *testing.T) {
	if *update {
		if err := os.WriteFile(referencePath, []byte(referencePage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(referencePath); err != nil || string(page) != referencePage() {
		t.Errorf("docs/settings.md is out of date (%v); run: go test ./internal/settings -update", err)
	}
}
