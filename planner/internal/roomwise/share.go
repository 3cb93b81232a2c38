package roomwise

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Routes are improved by taking out up to mostMoved rooms that lie together and putting them back, so many times a room.
const mostMoved, roundsPerRoom = 10, 40

// share gives each robot a route of whole rooms. The largest rooms are left for all to sweep together at the end,
// as few of them as lets the fleet finish together.
func (p *part) share(slack float64) (legs []leg) {
	bySize := indices(len(p.rooms))
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(p.rooms[b].work, p.rooms[a].work) })
	for shared := 0; ; shared = min(shared+1+shared/3, len(bySize)) {
		s := p.route(bySize[shared:], bySize[:shared])
		if shared < len(bySize) && s.longest() > (1+slack)*s.level() && !p.wantsLeastTotal() {
			continue
		}
		for robot, route := range s.routes {
			for _, room := range route {
				legs = append(legs, leg{[]int{room}, []int{robot}})
			}
		}
		if shared > 0 {
			legs = append(legs, leg{bySize[:shared], indices(len(p.robots))})
		}
		return legs
	}
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

// sharing is each robot's rooms in order, with the metres that it drives for them.
type sharing struct {
	*part
	routes [][]int
	metres []float64
	// sharedWork is the metres in the rooms that are on no route, and speeds the sum of the robots'.
	sharedWork, speeds float64
}

func (p *part) route(whole, shared []int) *sharing {
	best := &sharing{part: p, routes: make([][]int, len(p.robots))}
	for i := range p.robots {
		best.metres, best.speeds = append(best.metres, p.robot(i).Busy), best.speeds+p.robot(i).Speed
	}
	for _, room := range shared {
		best.sharedWork += p.rooms[room].work
	}
	for _, room := range whole {
		best.insert(room)
	}
	random, near, current := rand.New(rand.NewPCG(p.options.Seed, 0)), slices.Clone(whole), best
	rounds := roundsPerRoom * len(whole)
	for round := range rounds {
		gap := p.rooms[whole[random.IntN(len(whole))]].gap
		slices.SortFunc(near, func(a, b int) int { return cmp.Or(cmp.Compare(gap[a], gap[b]), a-b) })
		moved := near[:1+random.IntN(min(mostMoved, len(near)))]
		random.Shuffle(len(moved), func(a, b int) { moved[a], moved[b] = moved[b], moved[a] })
		tried := current.without(moved)
		for _, room := range moved {
			tried.insert(room)
		}
		// Early on, routes that are a little worse may lead to better ones.
		if leeway := 0.01 * float64(rounds-round) / float64(rounds); tried.score() < (1+leeway)*best.score() {
			current = tried
		}
		if tried.score() < best.score() {
			best = tried
		}
	}
	return best
}

// longest is the time of the longest route.
func (s *sharing) longest() (seconds float64) {
	for robot, route := range s.routes {
		if len(route) > 0 {
			seconds = max(seconds, s.metres[robot]/s.robot(robot).Speed)
		}
	}
	return seconds
}

// level is the time at which the fleet would finish if all its driving were spread evenly.
func (s *sharing) level() float64 {
	all := s.sharedWork
	for _, metres := range s.metres {
		all += metres
	}
	return all / s.speeds
}

func (s *sharing) score() float64 { return s.scoreOf(s.longest(), s.level()) }

func (s *sharing) scoreOf(longest, level float64) float64 {
	if s.wantsLeastTotal() {
		return level
	}
	return max(longest, level) + level
}

// insert puts a room where it raises the score least.
func (s *sharing) insert(room int) {
	longest, level := s.longest(), s.level()
	best, bestRobot, bestPlace, bestAdded := math.Inf(1), 0, 0, 0.0
	for robot, route := range s.routes {
		before := outside
		for place := range len(route) + 1 {
			after := outside
			if place < len(route) {
				after = route[place]
			}
			added := s.travel(robot, before, room) + s.rooms[room].work + s.travel(robot, room, after) - s.travel(robot, before, after)
			if score := s.scoreOf(max(longest, (s.metres[robot]+added)/s.robot(robot).Speed), level+added/s.speeds); score < best {
				best, bestRobot, bestPlace, bestAdded = score, robot, place, added
			}
			before = after
		}
	}
	s.routes[bestRobot] = slices.Insert(s.routes[bestRobot], bestPlace, room)
	s.metres[bestRobot] += bestAdded
}

// without is a copy that lacks some rooms.
func (s *sharing) without(rooms []int) *sharing {
	c := *s
	c.routes, c.metres = make([][]int, len(s.routes)), make([]float64, len(s.routes))
	for robot, route := range s.routes {
		before := outside
		for _, room := range route {
			if !slices.Contains(rooms, room) {
				c.metres[robot] += s.travel(robot, before, room) + s.rooms[room].work
				c.routes[robot], before = append(c.routes[robot], room), room
			}
		}
		c.metres[robot] += s.travel(robot, before, outside) + s.robot(robot).Busy
	}
	return &c
}
