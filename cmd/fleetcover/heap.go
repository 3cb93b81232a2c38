package main

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner"
)

// reserveHeap spares a large plan most of its page faults. A small one would gain less, and hold up to a tenth more memory.
func reserveHeap(request planner.Request) {
	const leastCells, bytesACell, bytesAPixel, most = 100_000, 300, 32, 1 << 30
	pixels := float64(len(request.Map.Data))
	pitch := max(1, request.ToolWidth/request.Map.Resolution)
	if cells := pixels / (pitch * pitch); cells >= leastCells {
		bulk.Reserve(int(min(cells*bytesACell+pixels*bytesAPixel, most)))
	}
}
