package cellgraph

// Problem asks for one walk a robot such that together they visit every required vertex.
// Every required vertex can be reached from some robot's start, and every end from its own start.
type Problem struct {
	Graph  *Graph
	Robots []Robot
	// TurnCost is the metres charged for a quarter turn at a vertex. The first and last headings are free.
	TurnCost float64
}

// Anywhere is the End of a robot whose walk may stop at any vertex.
const Anywhere = -1

// Robot is a robot on the graph. Several may share a vertex.
type Robot struct {
	// Start and End are the walk's first and last vertices.
	Start, End int32
	// Speed is positive.
	Speed float64
	// Busy is the metres that the robot drives outside its walk.
	Busy float64
}

// Walk lists vertices, each a neighbour of the one before. An idle robot's walk is its start alone.
type Walk []int32

// Cost is the time that a robot takes for a walk.
func (p *Problem) Cost(robot int, walk Walk) float64 {
	if p.Graph.Step > 0 && p.TurnCost == 0 {
		return (p.Robots[robot].Busy + float64(max(0, len(walk)-1))*p.Graph.Step) / p.Robots[robot].Speed
	}
	metres, in := p.Robots[robot].Busy, int32(-1)
	for i := 1; i < len(walk); i++ {
		out := p.Graph.Arc(walk[i-1], walk[i])
		metres += p.Graph.Weight[out]
		if in >= 0 && p.TurnCost > 0 {
			metres += p.TurnCost * p.Graph.Turn(in, out)
		}
		in = out
	}
	return metres / p.Robots[robot].Speed
}

// Costs is Cost for every robot.
func (p *Problem) Costs(walks []Walk) []float64 {
	costs := make([]float64, len(walks))
	for robot, walk := range walks {
		costs[robot] = p.Cost(robot, walk)
	}
	return costs
}
