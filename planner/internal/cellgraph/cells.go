package cellgraph

// FromCells is the graph of unit steps between the free cells of a grid, all of them required.
// vertexAt gives each cell's vertex, or -1.
func FromCells(width, height int, free []bool) (g *Graph, vertexAt []int32) {
	order, arcs := 0, 0
	for cell, isFree := range free {
		if !isFree {
			continue
		}
		order++
		if cell%width > 0 && free[cell-1] {
			arcs += 2
		}
		if cell >= width && free[cell-width] {
			arcs += 2
		}
	}
	g = &Graph{
		First: make([]int32, 1, order+1), To: make([]int32, 0, arcs), Twin: make([]int32, arcs),
		Weight: make([]float64, arcs), Heading: make([]Heading, 0, arcs),
		Col: make([]int32, 0, order), Row: make([]int32, 0, order), Required: make([]bool, order),
	}
	vertexAt = make([]int32, len(free))
	inTiles(width, height, func(col, row int) {
		vertexAt[row*width+col] = -1
		if free[row*width+col] {
			vertexAt[row*width+col] = int32(len(g.Col))
			g.Col, g.Row = append(g.Col, int32(col)), append(g.Row, int32(row))
		}
	})
	for v := range int32(order) {
		g.Required[v] = true
		for _, step := range [4][3]int{{0, -1, 3}, {-1, 0, 2}, {1, 0, 0}, {0, 1, 1}} {
			col, row := int(g.Col[v])+step[0], int(g.Row[v])+step[1]
			if col < 0 || col >= width || row < 0 || row >= height || !free[row*width+col] {
				continue
			}
			arc, next := int32(len(g.To)), vertexAt[row*width+col]
			g.To, g.Heading, g.Weight[arc] = append(g.To, next), append(g.Heading, Heading(step[2])*QuarterTurn), 1
			if next < v {
				back := g.Arc(next, v)
				g.Twin[arc], g.Twin[back] = back, arc
			}
		}
		g.First = append(g.First, int32(len(g.To)))
	}
	return g, vertexAt
}

// inTiles visits a grid's cells in small squares within larger ones. Numbered so, cells that are near each other
// share cache lines and pages, which searches of a large floor otherwise spend most of their time waiting for.
func inTiles(width, height int, visit func(col, row int)) {
	const large, small = 32, 4
	for top := 0; top < height; top += large {
		for left := 0; left < width; left += large {
			for i := range large * large {
				square, within := i/(small*small), i%(small*small)
				col, row := left+square%(large/small)*small+within%small, top+square/(large/small)*small+within/small
				if col < width && row < height {
					visit(col, row)
				}
			}
		}
	}
}
