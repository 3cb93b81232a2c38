package shortest

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAlwaysGivesTheLeastKey(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	var q Queue
	var held []float64
	for step := range 20000 {
		// Keys mostly rise, as in a search.
		if key := float64(step/8 + random.IntN(4)); random.IntN(2) == 0 {
			q.Push(key, int32(key))
			held = append(held, key)
			continue
		}
		key, item, ok := q.Pop()
		if slices.Sort(held); ok != (len(held) > 0) || ok && (key != held[0] || item != int32(key)) {
			t.Fatalf("step %d: got %g, %d, %t from %v", step, key, item, ok, held)
		}
		if ok {
			held = held[1:]
		}
	}
}
