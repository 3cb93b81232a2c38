package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgressShowsOnlyOnceTheWaitIsNoticeable(t *testing.T) {
	screenAfter := func(wait time.Duration) string {
		var screen strings.Builder
		synctest.Test(t, func(*testing.T) {
			update, finish := drawProgress(&screen, "planning")
			update(0.42)
			time.Sleep(wait)
			finish()
		})
		return screen.String()
	}
	if got := screenAfter(100 * time.Millisecond); got != "" {
		t.Errorf("a quick job showed %q", got)
	}
	if got := screenAfter(3 * time.Second); !strings.Contains(got, "planning  42%") || !strings.Contains(got, "2s") || !strings.HasSuffix(got, eraseLine) {
		t.Errorf("a long job showed %q", got)
	}
}
