package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestEveryCommandHeedsAnInterruption(t *testing.T) {
	office, fleet := sample(t, "office.yaml"), sample(t, "office-fleet.yaml")
	inFolderWith(t, nil)
	bag := filepath.Join(t.TempDir(), "run")
	mustSucceed(t, "generate", "random", "--width", "4", "--height", "4", "--robots", "1", "-o", bag+".map")
	mustSucceed(t, "simulate", bag+".map", "--starts", bag+".starts", "--effort", "fast", "--out-bag", bag)
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	for _, args := range [][]string{
		{"plan", office, "--fleet", fleet, "-o", "out.json"},
		{"simulate", office, "--fleet", fleet, "--effort", "best", "-o", "out.json"},
		{"replay", bag, "-o", "out.json"},
		{"rooms", office, "-o", "out.geojson"},
		{"generate", "office", "-o", "out.yaml"},
		{"generate", "random", "-o", "out.map"},
	} {
		got := runUnder(ctx, args...)
		if written, _ := os.ReadDir("."); got.code != exitInterrupted || len(written) > 0 {
			t.Errorf("%q: got %+v and the files %v, want exit %d and none", args, got, written, exitInterrupted)
		}
	}
}

func TestAnInterruptionDoesNotWaitForWorkThatCannotStop(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	_, err := unlessInterrupted(ctx, func() (int, error) {
		interrupt()
		<-t.Context().Done()
		return 1, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
