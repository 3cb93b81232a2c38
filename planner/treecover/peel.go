package treecover

import "github.com/fleetcover/fleetcover/internal/base/bulk"

// none stands for no vertex, edge or index.
const none = -1

// branch is a vertex of a rooted forest with the edge to its parent. Both are none at a root.
type branch struct {
	vertex, parent, edge int32
}

// peeler roots a forest that is given as a list of edges, by taking off leaves. It needs no adjacency lists:
// the exclusive or of a leaf's neighbours is its parent. Its entries are all zero between uses.
type peeler struct {
	at []incidence
}

type incidence struct {
	degree, neighbours, edges int32
}

// peeled is the degree of a vertex that has been listed.
const peeled = -1

func newPeeler(order int) *peeler { return &peeler{bulk.Make[incidence](order)} }

func (p *peeler) add(a, b, edge int32) {
	p.at[a].toggle(b, edge, 1)
	p.at[b].toggle(a, edge, 1)
}

func (i *incidence) toggle(neighbour, edge, change int32) {
	i.degree += change
	i.neighbours ^= neighbour
	i.edges ^= edge
}

// peel appends a branch for each of the forest's vertices, children before parents, and forgets the edges.
// Unless root is none, it becomes the root of its tree.
func (p *peeler) peel(branches []branch, vertices []int32, root int32) []branch {
	for _, v := range vertices {
		for p.at[v].degree == 1 && v != root {
			leaf := p.at[v]
			branches = append(branches, branch{v, leaf.neighbours, leaf.edges})
			p.at[v].degree = peeled
			p.at[leaf.neighbours].toggle(v, leaf.edges, -1)
			v = leaf.neighbours
		}
	}
	for _, v := range vertices {
		if p.at[v].degree != peeled {
			branches = append(branches, branch{v, none, none})
		}
		p.at[v] = incidence{}
	}
	return branches
}
