package solve

import "github.com/fleetcover/fleetcover/planner/internal/cellgraph"

// owners gives each required vertex to one robot that visits it. A vertex that several visit goes to the one
// that starts there or owns the floor around it, so that passing through leaves no streak in a region.
func owners(g *cellgraph.Graph, walks []cellgraph.Walk) []int32 {
	const nobody, contested = -1, -2
	owner := make([]int32, g.Order())
	for v := range owner {
		owner[v] = nobody
	}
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
	type claim struct{ vertex, robot int32 }
	var claims []claim
	for robot, walk := range walks {
		for _, v := range walk {
			if owner[v] == contested {
				claims = append(claims, claim{v, int32(robot)})
			}
		}
	}
	for _, neighbours := range []int{3, 2, 2, 1, 1, 0} {
		for _, c := range claims {
			if owner[c.vertex] != contested {
				continue
			}
			owned := 0
			for _, next := range g.To[g.First[c.vertex]:g.First[c.vertex+1]] {
				if owner[next] == c.robot {
					owned++
				}
			}
			if owned >= neighbours {
				owner[c.vertex] = c.robot
			}
		}
	}
	return owner
}
