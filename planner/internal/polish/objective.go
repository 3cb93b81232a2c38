package polish

import "math"

// objective keeps the robots' costs and weighs a change by its effect on the sum of their p-th powers.
type objective struct {
	terms   []term
	touched []int32
	power   float64
	// perSecond scales costs to about 1, so that high powers stay within range.
	perSecond float64
	// perPrice is one over the mean price.
	perPrice float64
	// offset is added to every robot's metres, so that an idle robot's driving still has a price.
	offset float64
}

type term struct {
	// metres is what the robot is expected to have at the end of the round, and change what this worker has added in it.
	metres, change, pending float64
	// echo is how many times over a change counts in metres, as other workers are making the like.
	echo     float64
	perMetre float64 // seconds
	// price is the slope of the objective in this robot's metres, and value its term of the sum.
	price, value float64
	// curve is the share by which a metre raises the price.
	curve   float64
	touched bool
}

func (a *term) expected() float64 { return max(a.metres+a.echo*a.pending, 0) }

// reset sets the costs, their echoes and the power.
func (o *objective) reset(metres, echoes []float64, power float64) {
	o.power = power
	longest := 0.0
	for robot := range o.terms {
		longest = max(longest, (metres[robot]+o.offset)*o.terms[robot].perMetre)
	}
	o.perSecond = 1 / longest
	prices := 0.0
	for robot := range o.terms {
		a := &o.terms[robot]
		a.metres, a.change, a.echo = metres[robot], 0, echoes[robot]
		o.reprice(a)
		prices += a.price
	}
	o.perPrice = float64(len(o.terms)) / prices
}

func (o *objective) reprice(a *term) {
	a.value = o.value(a, a.metres)
	a.price, a.curve = o.power*a.value/(a.metres+o.offset), a.echo*(o.power-1)/(a.metres+o.offset)
}

func (o *objective) value(a *term, metres float64) float64 {
	const least = 1e-250 // keeps prices comparable however light a robot is
	base := (metres + o.offset) * a.perMetre * o.perSecond
	n := int(o.power)
	if float64(n) != o.power {
		return max(math.Pow(base, o.power), least*base)
	}
	value := 1.0
	for square := base; n > 0; n, square = n>>1, square*square {
		if n&1 == 1 {
			value *= square
		}
	}
	return max(value, least*base)
}

func (o *objective) charge(robot int32, metres float64) {
	a := &o.terms[robot]
	if !a.touched {
		a.touched, o.touched = true, append(o.touched, robot)
	}
	a.pending += metres
}

// marginalCost is about what some more metres for a robot would add to the objective, on top of the pending ones.
func (o *objective) marginalCost(robot int32, metres float32) float64 {
	a := &o.terms[robot]
	growth := a.curve * (a.pending + float64(metres)/2)
	if growth < 0 {
		return a.price * float64(metres) / (1 - growth)
	}
	return a.price * float64(metres) * (1 + growth)
}

// delta is what the pending charges add to the objective, in metres of the dearest robot concerned.
// Measuring it so keeps a light robot's tour as tidy as a heavy one's.
func (o *objective) delta() float64 {
	sum, price := 0.0, 0.0
	for _, robot := range o.touched {
		a := &o.terms[robot]
		price = max(price, a.price)
		if a.pending != 0 {
			sum += (o.value(a, a.expected()) - a.value) / a.echo
		}
	}
	if sum == 0 {
		return 0
	}
	return sum / price
}

// commit applies the pending charges, or drops them.
func (o *objective) commit(keep bool) {
	for _, robot := range o.touched {
		a := &o.terms[robot]
		if keep && a.pending != 0 {
			a.metres, a.change = a.expected(), a.change+a.pending
			o.reprice(a)
		}
		a.pending, a.touched = 0, false
	}
	o.touched = o.touched[:0]
}
