package version

import (
	"runtime/debug"
	"testing"
)

func TestDescribe(t *testing.T) {
	commit := debug.BuildSetting{Key: "vcs.revision", Value: "1a2b3c4d5e6f"}
	for want, build := range map[string][]debug.BuildSetting{
		Number:                          nil,
		Number + " (1a2b3c4)":           {commit, {Key: "vcs.modified", Value: "false"}},
		Number + " (1a2b3c4, modified)": {commit, {Key: "vcs.modified", Value: "true"}},
	} {
		if got := describe(build); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
