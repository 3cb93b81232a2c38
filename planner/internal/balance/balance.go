// Package balance shares a floor's blocks among the robots, in compact regions that take equally long to sweep.
//
// A partition starts from Grow, Bisect or Chain, and Level then shifts its borders. The load that it evens out
// is an estimate; Correct feeds back what the tours really cost, transit and turns included.
package balance

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/disjoint"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/block"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// BlockProblem is a problem at the scale of blocks. It does not change, so goroutines may share it.
type BlockProblem struct {
	problem *cellgraph.Problem
	blocks  *block.Graph
	roads   func() *cellgraph.Graph
	// work is the metres that each piece adds to a tour, and unit that of a whole block.
	work []float64
	unit float64
	// border is the price of a region's border across each arc: dearer where it would cut lanes.
	border []float32
	// lanes is each piece's lane axis, or nil where turns are free.
	lanes []cellgraph.Axis
	// home is each robot's piece, and part the connected part of the floor that each piece is in.
	home []int32
	part []int32
}

// Coarsen groups the cells of a problem into blocks, and estimates the work in each.
func Coarsen(p *cellgraph.Problem) *BlockProblem {
	cells := p.Graph
	blocks := block.Coarsen(cells, nil)
	pitch := cells.Pitch()
	bp := &BlockProblem{
		problem: p, blocks: blocks, roads: sync.OnceValue(blocks.Roads), unit: 4 * pitch, work: make([]float64, blocks.Order()),
		border: bulk.Make[float32](len(blocks.To)),
	}
	if p.TurnCost > 0 {
		bp.lanes = blocks.Lanes(cells, nil)
	}
	parallel.Do(func() { bp.weighWork(pitch) }, func() { bp.priceBorders(pitch) }, bp.findParts)
	for _, r := range p.Robots {
		bp.home = append(bp.home, blocks.PieceOf[r.Start])
	}
	return bp
}

func (bp *BlockProblem) weighWork(pitch float64) {
	cells, odd := bp.problem.Graph, make([]bool, len(bp.work))
	for v, piece := range bp.blocks.PieceOf {
		if cells.Required[v] && cells.First[v] < cells.First[v+1] {
			bp.work[piece] += typicalStep(cells, int32(v))
			odd[piece] = !odd[piece]
		}
	}
	for piece, isOdd := range odd {
		if isOdd {
			bp.work[piece] += pitch // A loop through an odd number of cells repeats one.
		}
	}
}

func (bp *BlockProblem) priceBorders(pitch float64) {
	blocks := bp.blocks
	for piece := range int32(blocks.Order()) {
		for arc := blocks.First[piece]; arc < blocks.First[piece+1]; arc++ {
			bp.border[arc] = float32(blocks.Width[arc]) / 2
			if next := blocks.To[arc]; bp.followsLane(piece, next) && bp.followsLane(next, piece) {
				bp.border[arc] *= float32(1 + min(4*bp.problem.TurnCost/pitch, 4))
			}
		}
	}
}

func (bp *BlockProblem) findParts() {
	parts := disjoint.NewSets(bp.blocks.Order())
	for piece := range int32(len(parts)) {
		for _, next := range bp.neighbours(piece) {
			if next > piece {
				parts.Unite(piece, next)
			}
		}
	}
	for piece := range parts {
		parts[piece] = parts.Find(int32(piece))
	}
	bp.part = parts
}

// typicalStep is the mean of a vertex's two lightest edges, which is what a good tour pays to pass it.
func typicalStep(g *cellgraph.Graph, v int32) float64 {
	if g.Step > 0 {
		return g.Step
	}
	least, second := math.Inf(1), math.Inf(1)
	for _, weight := range g.Weight[g.First[v]:g.First[v+1]] {
		if weight < least {
			least, second = weight, least
		} else if weight < second {
			second = weight
		}
	}
	if math.IsInf(second, 1) {
		return least
	}
	return (least + second) / 2
}

func (bp *BlockProblem) followsLane(piece, next int32) bool {
	return bp.lanes != nil && bp.blocks.Axis(piece, next) == bp.lanes[piece]
}

func (bp *BlockProblem) neighbours(piece int32) []int32 {
	return bp.blocks.Neighbours(piece)
}

// crews groups the robots by the part of the floor that they stand in.
func (bp *BlockProblem) crews() [][]int32 {
	var crews [][]int32
	index := map[int32]int{}
	for robot, home := range bp.home {
		i, known := index[bp.part[home]]
		if !known {
			i, index[bp.part[home]] = len(crews), len(crews)
			crews = append(crews, nil)
		}
		crews[i] = append(crews[i], int32(robot))
	}
	return crews
}

// Partition gives each piece that a robot can reach to one robot.
type Partition struct {
	*BlockProblem
	owner   []int32
	regions []region
	// place is each piece's index in its region's list.
	place []int32
	// foreign counts each piece's neighbours in other regions.
	foreign []int32

	visited []uint32
	search  uint32
	queue   shortest.Queue
	found   []int32
	moving  []int32
}

type region struct {
	pieces []int32
	// rim has a bit for each place in pieces, which is set if that piece has foreign neighbours.
	rim   []uint64
	speed float64
	// swept is the pieces' work, and extra the rest of the robot's metres.
	swept, extra float64
	// beside lists the neighbouring regions, if fresh.
	beside []int32
	fresh  bool
}

func (r *region) load() float64 { return (r.swept + r.extra) / r.speed }

// alongRim yields the pieces that have foreign neighbours, in the order of pieces.
func (r *region) alongRim(yield func(piece int32) bool) {
	for i, word := range r.rim {
		for ; word != 0; word &= word - 1 {
			if !yield(r.pieces[64*i+bits.TrailingZeros64(word)]) {
				return
			}
		}
	}
}

func (bp *BlockProblem) newPartition(owner []int32) *Partition {
	p := &Partition{
		BlockProblem: bp, owner: owner, regions: make([]region, len(bp.home)),
		place: make([]int32, len(owner)), foreign: make([]int32, len(owner)), visited: make([]uint32, len(owner)),
	}
	for piece, robot := range owner {
		for _, next := range bp.neighbours(int32(piece)) {
			if owner[next] != robot {
				p.foreign[piece]++
			}
		}
	}
	for robot, pieces := range cellgraph.Group(owner, len(bp.home)) {
		r := &p.regions[robot]
		*r = region{pieces: pieces, speed: bp.problem.Robots[robot].Speed, extra: bp.problem.Robots[robot].Busy}
		for i, piece := range pieces {
			p.place[piece] = int32(i)
			p.noteRim(piece)
			r.swept += bp.work[piece]
		}
	}
	return p
}

func (p *Partition) give(piece, robot int32) {
	from, to := &p.regions[p.owner[piece]], &p.regions[robot]
	for _, next := range p.neighbours(piece) {
		if p.owner[next] == p.owner[piece] {
			p.foreign[piece]++
			p.foreign[next]++
		}
		if p.owner[next] == robot {
			p.foreign[piece]--
			p.foreign[next]--
		}
	}
	last := from.pieces[len(from.pieces)-1]
	from.pieces[p.place[piece]], p.place[last] = last, p.place[piece]
	p.noteRim(last)
	from.pieces = from.pieces[:len(from.pieces)-1]
	from.rim[len(from.pieces)/64] &^= 1 << (len(from.pieces) % 64)
	p.owner[piece], p.place[piece] = robot, int32(len(to.pieces))
	to.pieces = append(to.pieces, piece)
	p.noteRim(piece)
	for _, next := range p.neighbours(piece) {
		p.noteRim(next)
	}
	from.swept -= p.work[piece]
	to.swept += p.work[piece]
	from.fresh, to.fresh = false, false
}

// noteRim brings a piece's bit up to date.
func (p *Partition) noteRim(piece int32) {
	r, place := &p.regions[p.owner[piece]], uint(p.place[piece])
	if int(place/64) == len(r.rim) {
		r.rim = append(r.rim, 0)
	}
	if r.rim[place/64] &^= 1 << (place % 64); p.foreign[piece] > 0 {
		r.rim[place/64] |= 1 << (place % 64)
	}
}

// Owners gives each required cell's robot, and -1 for the other cells.
func (p *Partition) Owners() []int32 {
	owners := bulk.Make[int32](len(p.blocks.PieceOf))
	parallel.Stretches(len(owners), func(begin, end int) {
		for v := begin; v < end; v++ {
			if owners[v] = -1; p.problem.Graph.Required[v] {
				owners[v] = p.owner[p.blocks.PieceOf[v]]
			}
		}
	})
	return owners
}

// Correct moves each robot's estimated load the given share of the way to the real cost of its tour.
func (p *Partition) Correct(costs []float64, share float64) {
	for robot, cost := range costs {
		r := &p.regions[robot]
		r.extra += share * (cost - r.load()) * r.speed
	}
}

// Equal says that two partitions of one problem give each piece to the same robot.
func (p *Partition) Equal(other *Partition) bool { return slices.Equal(p.owner, other.owner) }
