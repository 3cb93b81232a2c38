package polish

import "math"

// ledger keeps the robots' costs and weighs a change by its effect on the sum of their p-th powers.
type ledger struct {
	accounts []account
	touched  []int32
	power    float64
	// perSecond scales costs to about 1, so that high powers stay within range.
	perSecond float64
	// floor is added to every robot's metres, so that an idle robot's driving still has a price.
	floor float64
}

type account struct {
	metres, pending float64
	perMetre        float64 // seconds
	// price is the slope of the objective in this robot's metres, and value its term of the sum.
	price, value float64
	// curve is the share by which a metre raises the price.
	curve   float64
	touched bool
}

// open sets the costs and the power.
func (l *ledger) open(metres []float64, power float64) {
	l.power = power
	longest := 0.0
	for robot := range l.accounts {
		longest = max(longest, (metres[robot]+l.floor)*l.accounts[robot].perMetre)
	}
	l.perSecond = 1 / longest
	for robot := range l.accounts {
		l.accounts[robot].metres = metres[robot]
		l.reprice(&l.accounts[robot])
	}
}

func (l *ledger) reprice(a *account) {
	a.value = l.value(a, a.metres)
	a.price, a.curve = l.power*a.value/(a.metres+l.floor), (l.power-1)/(a.metres+l.floor)
}

func (l *ledger) value(a *account, metres float64) float64 {
	const least = 1e-250 // keeps prices comparable however light a robot is
	base := (metres + l.floor) * a.perMetre * l.perSecond
	n := int(l.power)
	if float64(n) != l.power {
		return max(math.Pow(base, l.power), least*base)
	}
	value := 1.0
	for square := base; n > 0; n, square = n>>1, square*square {
		if n&1 == 1 {
			value *= square
		}
	}
	return max(value, least*base)
}

func (l *ledger) charge(robot int32, metres float64) {
	a := &l.accounts[robot]
	if !a.touched {
		a.touched, l.touched = true, append(l.touched, robot)
	}
	a.pending += metres
}

// quote is about what some more metres for a robot would add to the objective, on top of the pending ones.
func (l *ledger) quote(robot int32, metres float32) float64 {
	a := &l.accounts[robot]
	growth := a.curve * (a.pending + float64(metres)/2)
	if growth < 0 {
		return a.price * float64(metres) / (1 - growth)
	}
	return a.price * float64(metres) * (1 + growth)
}

// loss is what the pending charges add to the objective, in metres of the dearest robot concerned.
// Measuring it so keeps a light robot's tour as tidy as a heavy one's.
func (l *ledger) loss() float64 {
	sum, price := 0.0, 0.0
	for _, robot := range l.touched {
		a := &l.accounts[robot]
		price = max(price, a.price)
		if a.pending != 0 {
			sum += l.value(a, a.metres+a.pending) - a.value
		}
	}
	if sum == 0 {
		return 0
	}
	return sum / price
}

// close books the pending charges, or drops them.
func (l *ledger) close(keep bool) {
	for _, robot := range l.touched {
		a := &l.accounts[robot]
		if keep && a.pending != 0 {
			a.metres += a.pending
			l.reprice(a)
		}
		a.pending, a.touched = 0, false
	}
	l.touched = l.touched[:0]
}
