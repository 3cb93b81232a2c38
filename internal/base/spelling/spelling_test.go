package spelling

import (
	"strings"
	"testing"
)

func TestHint(t *testing.T) {
	known := []string{"name", "start", "speed", "tool_width"}
	const list = "use one of: name, start, speed, tool_width"
	for word, want := range map[string]string{
		"naem":                    `did you mean "name"?`,
		"sped":                    `did you mean "speed"?`,
		"STARTS":                  `did you mean "start"?`,
		"tool-widht":              `did you mean "tool_width"?`,
		"colour":                  list,
		"":                        list,
		strings.Repeat("a", 1000): list,
	} {
		if got := Hint(word, known); got != want {
			t.Errorf("Hint(%q) = %q, want %q", word, got, want)
		}
	}
}
