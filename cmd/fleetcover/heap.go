package main

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/planner"
)

// reserveHeap spares a plan most of its page faults, and a small one most of its collections, for up to some 40 MiB more memory.
// That lasts for as long as the ballast is kept alive. It is never touched, but the collector counts it as in use.
func reserveHeap(request planner.Request) (ballast []byte) {
	const ballastBytes, bytesACell, bytesAPixel, most = 32 << 20, 300, 32, 1 << 30
	// A smaller map is planned in less memory than a few huge pages.
	const leastPixels = 2500
	pixels := float64(len(request.Map.Data))
	if pixels < leastPixels {
		return nil
	}
	pitch := max(1, request.ToolWidth/request.Map.Resolution)
	cells := pixels / (pitch * pitch)
	ballast = make([]byte, ballastBytes)
	bulk.Reserve(ballastBytes + int(min(cells*bytesACell+pixels*bytesAPixel, most)))
	return ballast
}
