package solve

import (
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/polish"
)

// budget is an effort, counted in steps so that results repeat.
type budget struct {
	// starts is the number of partitions tried, and rounds how often each is levelled and toured.
	starts, rounds int
	// fitLanes tries tours with fitted lanes beside the spanning-tree ones.
	fitLanes bool
	// steps is the number of changes that the polish tries.
	steps int
	// split has two workers share one polish. On a small floor they would mostly wait for each other,
	// so each polishes a start of its own.
	split bool
}

func budgetFor(effort Effort, p *cellgraph.Problem) budget {
	cells := 1
	for _, required := range p.Graph.Required {
		if required {
			cells++
		}
	}
	b := budget{fitLanes: p.TurnCost > 0, split: cells >= 1000}
	switch effort {
	case None:
		return budget{}
	case Fast:
		b.starts, b.rounds = 1, 2
	case Default:
		b.starts, b.rounds = max(2, min(int(polish.K.X), 1_000_000/cells)), polish.K.Rounds
		b.steps = min(int(polish.K.Y)*cells, 16_000_000)
	case Best:
		b.starts, b.rounds = max(2, min(64, 4_000_000/cells)), 4
		b.steps = min(1500*cells, 200_000_000)
	}
	return b
}
