package solve

import "github.com/fleetcover/fleetcover/planner/internal/cellgraph"

// budget is an effort, counted in steps so that results repeat.
type budget struct {
	// starts is the number of partitions tried, and rounds how often each is levelled and toured.
	starts, rounds int
	// retryUneven follows a start whose costs stay uneven with one of the next kind.
	retryUneven bool
	// fitLanes tries tours with fitted lanes beside the spanning-tree ones.
	fitLanes bool
	// tightBounds searches for the best lower bounds.
	tightBounds bool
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
	b := budget{fitLanes: p.TurnCost > 0, tightBounds: effort >= Default, split: cells >= 1000}
	switch effort {
	case None:
		return budget{}
	case Fast:
		b.starts, b.rounds, b.retryUneven = 1, 2, true
	case Default:
		b.starts, b.rounds = max(2, min(8, 1_000_000/cells)), 3
		// Small floors get more steps a cell, as a single move is a larger share of their makespan.
		b.steps = min(45*cells+min(35*cells, 100_000), 6_000_000)
		// Turn costs make a polish slow to move a border, so a good start is worth more.
		if p.TurnCost > 0 {
			b.starts = max(2, min(24, 200_000/cells))
		}
	case Best:
		b.starts, b.rounds = max(2, min(64, 4_000_000/cells)), 4
		b.steps = min(1000*cells, 200_000_000)
	}
	// Every start gives a lone robot the same region; two are enough for one to each polish.
	if len(p.Robots) == 1 {
		b.starts = min(b.starts, 2)
	}
	return b
}

// brief is the budget with about half the work.
func (b budget) brief() budget {
	b.starts, b.steps = min(b.starts, 12), b.steps*7/20
	return b
}
