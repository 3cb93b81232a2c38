package solve

import (
	"github.com/fleetcover/fleetcover/internal/base/bulk"
	"github.com/fleetcover/fleetcover/internal/base/parallel"
	"github.com/fleetcover/fleetcover/planner/internal/cellgraph"
)

// owners gives each required vertex to one robot that visits it. A vertex that several visit goes to the one
// that starts there or owns the floor around it, so that passing through leaves no streak in a region.
func owners(g *cellgraph.Graph, walks []cellgraph.Walk) []int32 {
	const nobody, contested = -1, -2
	owner := bulk.Filled[int32](g.Order(), nobody)
	for robot, walk := range walks {
		for _, v := range walk {
			if owner[v] == nobody && g.Required[v] {
				owner[v] = int32(robot)
			} else if owner[v] >= 0 && owner[v] != int32(robot) {
				owner[v] = contested
			}
		}
	}
	for robot, walk := range walks {
		if owner[walk[0]] == contested {
			owner[walk[0]] = int32(robot)
		}
	}
	claims := make([][]int32, len(walks))
	parallel.Each(len(walks), func(robot int) {
		for _, v := range walks[robot] {
			if owner[v] == contested {
				claims[robot] = append(claims[robot], v)
			}
		}
	})
	for _, neighbours := range []int{3, 2, 2, 1, 1, 0} {
		for robot, claimed := range claims {
			for _, v := range claimed {
				if owner[v] == contested && ownedAround(g, owner, v, int32(robot)) >= neighbours {
					owner[v] = int32(robot)
				}
			}
		}
	}
	return owner
}

func ownedAround(g *cellgraph.Graph, owner []int32, v, robot int32) (owned int) {
	for _, next := range g.Neighbours(v) {
		if owner[next] == robot {
			owned++
		}
	}
	return owned
}
