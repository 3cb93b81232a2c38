package ros

import (
	"slices"
	"testing"
)

func TestInboxKeepsOrderAndDropsEachQueuesOldest(t *testing.T) {
	b := newInbox()
	maps, poses := &queue{depth: 1}, &queue{depth: 3}
	var got []int
	for i, q := range []*queue{poses, maps, poses, poses, maps, poses} {
		b.put(q, 1, func() { got = append(got, i) })
	}
	b.dispatch()
	if !slices.Equal(got, []int{2, 3, 4, 5}) || b.takeDropped(poses) != 1 || b.takeDropped(poses) != 0 {
		t.Errorf("got %v", got)
	}
}

func TestInboxBoundsBytes(t *testing.T) {
	b, q := newInbox(), &queue{depth: 1000}
	for range 100 {
		b.put(q, maxQueueBytes/2, func() {})
	}
	if b.waiting.Len() != 3 {
		t.Errorf("%d large messages wait", b.waiting.Len())
	}
}

func TestDispatchReturnsDuringAFlood(t *testing.T) {
	b, q, runs := newInbox(), &queue{}, 0
	var flood func()
	flood = func() {
		runs++
		b.put(q, 0, flood)
	}
	b.put(q, 0, flood)
	if b.dispatch(); runs != 1 {
		t.Errorf("ran %d", runs)
	}
}
