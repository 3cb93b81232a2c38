package main

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner"
)

// reserveHeap spares a plan most of its page faults, unless it is too small to repay a collection.
func reserveHeap(request planner.Request) {
	const least, most, spare = 1 << 20, 1 << 30, 16 << 20
	bytesAPixel := 32
	if request.CellMoves {
		bytesAPixel = 320
	}
	if likely := min(len(request.Map.Data), most/bytesAPixel) * bytesAPixel; likely >= least {
		bulk.Reserve(likely + spare)
	}
}
