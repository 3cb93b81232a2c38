package balance

import (
	"slices"

	"github.com/fleetcover/fleetcover/planner/internal/router"
)

// Once other stems are in the way, finding the best one searches most of the floor. So after so many visits,
// the rest of a large fleet discounts the way so far by a haste, which makes its searches head for their goals.
var stemHastes = []struct {
	visits int
	haste  float64
}{{300_000, 2}, {4_000_000, 3.2}}

// AddStems gives each robot that stands outside its region the blocks on its way there, so that
// it sweeps them going and coming instead of driving idle. With crossLanes off, a robot takes only the stretches
// that follow the lanes, since a stem across them costs its neighbours many turns.
func (p *Partition) AddStems(crossLanes bool) {
	g := p.roads()
	taken := make([]bool, g.Order())
	for robot, home := range p.home {
		taken[home] = taken[home] || p.owner[home] == int32(robot)
	}
	for robot, home := range p.home {
		if !taken[home] && crossLanes {
			taken[home] = true
			p.give(home, int32(robot))
		}
	}
	turnCost, haste, visits, hastes := 2*p.problem.TurnCost/p.unit+0.25, 1.0, 0, stemHastes
	finder := router.NewFinder(g, turnCost)
	for index, home := range p.home {
		robot := int32(index)
		target := slices.DeleteFunc(slices.Clone(p.regions[robot].pieces), func(piece int32) bool { return piece == home })
		if len(target) == 0 {
			continue
		}
		if len(hastes) > 0 && visits > hastes[0].visits {
			haste, hastes = hastes[0].haste, hastes[1:]
			finder = router.NewFinder(g, turnCost/haste)
		}
		way := finder.Find(router.Query{
			Sources: []int32{home}, Toward: g.BoxOf(target...),
			IsGoal: func(piece int32) bool {
				visits++
				return p.owner[piece] == robot && piece != home
			},
			Toll: func(piece int32) float64 { return (p.toll(piece, taken[piece]) + (1 - haste)) / haste },
		})
		for i, piece := range way[:len(way)-1] {
			if !taken[piece] && (crossLanes || p.followsLane(piece, way[i+1])) {
				taken[piece] = true
				p.give(piece, robot)
			} else if p.owner[piece] != robot {
				p.regions[robot].extra += p.unit
			}
		}
	}
	p.dissolveSlivers(taken)
}

// toll steers a stem clear of other stems, and along borders, where it cuts no region in two.
func (p *Partition) toll(piece int32, taken bool) float64 {
	if taken {
		return 2
	}
	inside := 0
	for _, next := range p.neighbours(piece) {
		if p.owner[next] == p.owner[piece] {
			inside++
		}
	}
	if inside >= 4 {
		return 0.2
	}
	return 0
}

// dissolveSlivers hands small islands that the stems cut off their regions to a neighbour.
func (p *Partition) dissolveSlivers(isStem []bool) {
	p.search++
	for seed, robot := range p.owner {
		if robot < 0 || p.visited[seed] == p.search {
			continue
		}
		p.visited[seed] = p.search
		island, heir, holdsStem := append(p.found[:0], int32(seed)), int32(-1), false
		for i := 0; i < len(island); i++ {
			holdsStem = holdsStem || isStem[island[i]]
			for _, next := range p.neighbours(island[i]) {
				if other := p.owner[next]; other != robot {
					if heir < 0 || p.regions[other].load() < p.regions[heir].load() {
						heir = other
					}
				} else if p.visited[next] != p.search {
					p.visited[next] = p.search
					island = append(island, next)
				}
			}
		}
		if p.found = island; !holdsStem && heir >= 0 && 4*len(island) < len(p.regions[robot].pieces) {
			for _, piece := range island {
				p.give(piece, heir)
			}
		}
	}
}
