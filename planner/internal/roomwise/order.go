package roomwise

import (
	"cmp"
	"slices"
)

// handOut gives each room in turn to the robot that can be there first. Others help only where that one would finish
// later than the whole fleet could finish everything.
func (p *part) handOut(slack float64) (legs []leg) {
	count := len(p.robots)
	in, busy, order := slices.Repeat([]int{outside}, count), make([]float64, count), make([]int, count)
	// metres is all that the fleet has to drive, as far as is known.
	var metres, speeds float64
	for i := range p.robots {
		r := p.robot(i)
		order[i], busy[i], metres, speeds = i, r.Busy/r.Speed, metres+r.Busy, speeds+r.Speed
	}
	for _, r := range p.rooms {
		metres += r.work
	}
	for next, r := range p.rooms {
		arrival := func(i int) float64 { return busy[i] + p.travel(i, in[i], next)/p.robot(i).Speed }
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(arrival(a), arrival(b)) })
		var team []int
		var finish, teamSpeed float64
		teamMetres := r.work
		for _, i := range order {
			if team != nil && (finish <= (1+slack)*metres/speeds || arrival(i) >= finish || p.wantsLeastTotal()) {
				break
			}
			speed := p.robot(i).Speed
			team, teamSpeed, teamMetres = append(team, i), teamSpeed+speed, teamMetres+arrival(i)*speed
			finish, metres = teamMetres/teamSpeed, metres+p.travel(i, in[i], next)
		}
		for _, i := range team {
			in[i], busy[i] = next, finish
		}
		legs = append(legs, leg{[]int{next}, team})
	}
	return legs
}

// wantsLeastTotal says that sharing a room can gain nothing.
func (p *planning) wantsLeastTotal() bool { return p.options.Norm == 1 }
