package floor

import (
	"github.com/paulmach/orb"

	"github.com/fleetcover/fleetcover/internal/geom/raster"
)

// Account is the record of one job, whatever becomes of the map. The zero value is empty.
type Account struct {
	// Job is the floor that has ever been sweepable, and Promised that which a plan has ever meant to sweep.
	Job, Promised, Swept raster.Layer
	// Version goes up with every change.
	Version int
}

// Clone is a copy of the account.
func (a *Account) Clone() Account {
	return Account{a.Job.Clone(), a.Promised.Clone(), a.Swept.Clone(), a.Version}
}

// Include makes what a fleet can sweep a lasting part of the job.
func (a *Account) Include(r *Reach) {
	if a.Job.Add(r.Placement, r.Sweepable) {
		a.Version++
	}
}

// Promise notes the floor that a plan means to sweep.
func (a *Account) Promise(p raster.Placement, promised *raster.Mask) {
	if a.Promised.Add(p, promised) {
		a.Version++
	}
}

// Sweep marks the free pixels of a map under a tool that goes between two points in world metres.
func (a *Account) Sweep(g *raster.Grid, from, to orb.Point, toolWidth float64, inflated bool) {
	swept := a.Swept.On(g.Placement)
	for span := range toolStroke(g.Placement, from, to, toolWidth).Spans(g.Height) {
		for x := max(span.From, 0); x < min(span.To, g.Width); x++ {
			if p := (raster.Pixel{X: x, Y: span.Y}); !swept.Has(p) && IsFree(g.At(p), inflated) {
				a.Swept.AddSpan(g.Placement, raster.Span{Y: p.Y, From: x, To: x + 1})
				a.Version++
			}
		}
	}
}

// Total is the job's floor: all that is or ever was sweepable, as long as it is still free and asked for.
func (a *Account) Total(mapped *Reach) (job, swept *raster.Mask) {
	job = a.Job.On(mapped.Placement).Intersection(mapped.Asked).Union(mapped.Sweepable)
	return job, job.Intersection(a.Swept.On(mapped.Placement))
}

// Vanished is about the square metres of the job that are not swept, and that a map shows as unknown or not at all.
func (a *Account) Vanished(g *raster.Grid) float64 {
	known := g.Mask(func(v int8) bool { return v >= 0 })
	lost := func(l *raster.Layer) float64 { return l.Area() - g.Area(l.On(g.Placement).Intersection(known)) }
	return max(lost(&a.Job)-lost(&a.Swept), 0)
}

// Balance gives each pixel of the job that is not swept its reason. Mapped is the reach of the whole fleet on
// the map alone, and usable that of the robots at work, round the obstacles that the map does not show.
// Promised is what the plan in force will sweep.
func (a *Account) Balance(mapped, usable *Reach, promised *raster.Mask) Balance {
	job, swept := a.Total(mapped)
	left := job.Without(swept)
	cutOff, narrow := usable.Beyond(left)
	open, promised := left.Intersection(usable.Sweepable), promised.Union(a.Promised.On(mapped.Placement))
	return Balance{mapped.Placement, job, swept, []Loss{
		{CutOff, cutOff},
		{Blocked, narrow.Intersection(mapped.Sweepable)},
		{TooNarrow, narrow.Without(mapped.Sweepable)},
		{NotDriven, open.Intersection(promised)},
		{NotWorthDetour, open.Without(promised)},
	}}
}
