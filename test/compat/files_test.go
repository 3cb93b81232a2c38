package compat

import (
	"encoding/xml"
	"path/filepath"
	"strings"
	"testing"
)

// eachFile visits the files of the source that fit a pattern.
func eachFile(t *testing.T, pattern string, visit func(name, text string)) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(source(), pattern))
	for _, path := range paths {
		visit(filepath.Base(path), readFile(t, path))
	}
}

// A field added to a message changes its bytes and its type's hash, so the whole definition is one fact.
func TestMessages(t *testing.T) {
	now := facts{}
	eachFile(t, "msgs/msg/*.msg", func(name, text string) {
		var fields []string
		for line := range strings.Lines(text) {
			field, _, _ := strings.Cut(line, "#")
			if words := strings.Fields(field); len(words) > 0 {
				fields = append(fields, strings.Join(words, " "))
			}
		}
		now.add(name, strings.Join(fields, "; "))
	})
	guard(t, "messages", now)
}

func TestLaunchArguments(t *testing.T) {
	record, now := released(t, "launch"), facts{}
	eachFile(t, "launch/*.launch.xml", func(file, text string) {
		var launch struct {
			Arguments []struct {
				Name    string  `xml:"name,attr"`
				Default *string `xml:"default,attr"`
			} `xml:"arg"`
		}
		if err := xml.Unmarshal([]byte(text), &launch); err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		now.add(file)
		for _, argument := range launch.Arguments {
			subject := file + " " + argument.Name
			now.add(subject)
			_, fileIsReleased := record[file]
			_, isReleased := record[subject]
			if argument.Default != nil {
				now.add(subject, "default="+*argument.Default)
			} else if fileIsReleased && !isReleased {
				t.Errorf("%s is new, so it needs a default", subject)
			}
		}
	})
	guard(t, "launch", now)
}
