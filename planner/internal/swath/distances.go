package swath

import (
	"math"
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
	"github.com/fleetcover/fleetcover/planner/internal/shortest"
)

// taut is about the share of a way along the cell graph's rows and columns that is left once it is pulled tight.
const taut = 0.85

// distances gives those along the cell graph between some of its vertices: exactly for near ones, and else by landmarks.
type distances struct {
	search *shortest.Search
	// scale is the pixels in a unit of the graph's weights.
	scale     float64
	marked    []bool
	rows      map[int32]*row
	landmarks [][]float64
}

// row holds the marked vertices that are nearest to one. All others are beyond its radius.
type row struct {
	// byDistance and byVertex hold the same.
	byDistance, byVertex []neighbour
	radius               float64
}

type neighbour struct {
	vertex   int32
	distance float32
}

func newDistances(g *cellgraph.Graph, scale float64, vertices []int32) *distances {
	const landmarks = 10
	d := &distances{search: shortest.New(g.First, g.To, g.Weight), scale: scale, marked: make([]bool, g.Order()), rows: map[int32]*row{}}
	for _, v := range vertices {
		d.marked[v] = true
	}
	// Each landmark is as far as can be from those before it.
	nearest := slices.Repeat([]float64{math.MaxFloat64}, len(vertices))
	for range landmarks {
		from := d.allFrom(vertices[slices.Index(nearest, slices.Max(nearest))])
		for i, v := range vertices {
			nearest[i] = min(nearest[i], from[v])
		}
		d.landmarks = append(d.landmarks, from)
	}
	return d
}

func (d *distances) allFrom(v int32) []float64 {
	d.search.Reset()
	d.search.Seed(v, 0)
	d.search.Run(math.Inf(1))
	return slices.Clone(d.search.Distance)
}

func (d *distances) row(from int32) *row {
	const settled = 400
	r := d.rows[from]
	if r != nil {
		return r
	}
	r = new(row)
	d.search.Reset()
	d.search.Seed(from, 0)
	for range settled {
		v := d.search.Next()
		if v < 0 {
			break
		}
		if r.radius = d.search.Distance[v]; d.marked[v] {
			r.byDistance = append(r.byDistance, neighbour{v, float32(r.radius)})
		}
		d.search.Expand(v, math.Inf(1))
	}
	r.byVertex = slices.Clone(r.byDistance)
	slices.SortFunc(r.byVertex, func(a, b neighbour) int { return int(a.vertex - b.vertex) })
	d.rows[from] = r
	return r
}

func (d *distances) between(a, b int32) float64 {
	// Landmarks give a lower bound, which is about so much short.
	const shortfall = 1.1
	r := d.row(a)
	if i, found := slices.BinarySearchFunc(r.byVertex, b, func(n neighbour, v int32) int { return int(n.vertex - v) }); found {
		return float64(r.byVertex[i].distance) * d.scale
	}
	least := r.radius
	for _, from := range d.landmarks {
		if gap := math.Abs(from[a] - from[b]); gap < math.MaxFloat64 {
			least = max(least, gap)
		}
	}
	return shortfall * least * d.scale
}
