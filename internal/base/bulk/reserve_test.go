package bulk

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestReserveLeavesTheHeapAndTheCollectorAsTheyWere(t *testing.T) {
	const size = 64 << 20
	before := debug.SetGCPercent(70)
	Reserve(size)
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if percent := debug.SetGCPercent(before); percent != 70 || stats.HeapIdle < size || stats.NextGC >= size {
		t.Errorf("the collector is at %d %% and next runs at %d bytes; %d are idle", percent, stats.NextGC, stats.HeapIdle)
	}
}
