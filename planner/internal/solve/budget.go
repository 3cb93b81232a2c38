package solve

import (
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// budget is an effort, counted in steps so that results repeat.
type budget struct {
	// starts is the number of partitions tried, and rounds how often the best, at least finalists of them, are levelled and toured.
	starts, rounds, finalists int
	// stubborn is the share of a start's unevenness that is expected to last.
	// No more than curable, as a share of the mean cost, is expected to go: more is the mark of a robot that is hemmed in.
	stubborn, curable float64
	// uneven, if set, is the makespan over the mean cost above which the best start is followed by as many starts again.
	uneven float64
	// fitLanes tries tours with fitted lanes beside the spanning-tree ones.
	fitLanes bool
	// tightBounds searches for the best lower bounds.
	tightBounds bool
	// gap is the share by which a makespan may be above its bound when the search stops.
	gap float64
	// sweeps is how often the polish tries a change at each place, as long as that makes no more than mostSteps.
	sweeps    float64
	mostSteps int
	// polished is how many starts share those sweeps. A small floor has no room for two workers in one polish.
	polished int
}

func budgetFor(effort Effort, p *cellgraph.Problem, fitting Fitting) budget {
	cells := 1
	for _, required := range p.Graph.Required {
		if required {
			cells++
		}
	}
	b := budget{fitLanes: p.TurnCost > 0, tightBounds: effort >= Default, finalists: 1, polished: 1, stubborn: 0.8, curable: 1, gap: 0.008}
	switch effort {
	case None:
		return budget{}
	case Fast:
		b.starts, b.rounds, b.uneven = 1, 2, 1.1
	case Default:
		// Small floors get more sweeps, as a single move is a larger share of their makespan.
		b.starts, b.rounds, b.sweeps, b.mostSteps = 8, 3, 60+8_000/float64(cells), 3_000_000
		switch small := min(15_000/float64(cells), 50); fitting {
		case FittedAndLevelled:
			b.sweeps, b.stubborn = 16+0.6*small, 0.3
		case Fitted:
			b.starts, b.sweeps, b.stubborn = 12, 25+small/2, 0.5
		}
		b.starts = max(2, min(b.starts, 1_000_000/cells))
		if fitting != Unfitted {
			b.uneven, b.curable = 1.03, 0.05
		}
	case Best:
		b.starts, b.rounds, b.finalists = max(2, min(64, 4_000_000/cells)), 4, 4
		b.sweeps, b.mostSteps, b.gap = 2000, 200_000_000, 0.002
	}
	if cells < 1000 && (fitting == Unfitted || effort == Best) {
		b.polished = 2
	}
	// Every start gives a lone robot the same region.
	if len(p.Robots) == 1 {
		b.starts = 1
	}
	return b
}
