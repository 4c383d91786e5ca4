package advice

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A stretcher multiplies a station's times by factors. A time that would leave the valid range stays as it is.
type stretcher struct{ *core.Station }

func (stretcher) time(mean *float64, d *core.Distribution, factor float64) {
	if scaled, err := d.Scaled(factor); err == nil {
		*mean, *d = *mean*factor, scaled
	}
}

// cycle changes the mean and the cv of every product's cycle.
func (s stretcher) cycle(mean, cv float64) {
	s.time(&s.Time, &s.Work, mean)
	s.Rate, s.CV, s.Work = 0, min(s.CV*cv, core.MaxCV), widened(s.Work, cv)
	times := s.Products.Items()
	for n := range times {
		s.time(&times[n].Time, &times[n].Work, mean)
		times[n].Work = widened(times[n].Work, cv)
	}
	s.Products = core.ListOf(times...)
}

// stops changes the times between the further failures, and the lengths of all further stops but breaks.
func (s stretcher) stops(between, length float64) {
	stops := s.Stops.List()
	for n := range stops {
		if stop := &stops[n]; stop.Every == 0 {
			s.time(&stop.MTBF, &stop.Uptime, between)
			s.time(new(float64), &stop.Time, length)
		}
	}
	if changed, err := core.NewStops(stops...); err == nil {
		s.Stops = changed
	}
}

// widened returns a distribution of the same mean, with its cv times a factor. It becomes a gamma if its own family would reach below zero.
func widened(d core.Distribution, factor float64) core.Distribution {
	if d.IsZero() || factor == 1 {
		return d
	}
	family, p, cv := d.Family(), d.Parameters(), min(d.CV()*factor, core.MaxCV)
	switch family {
	case core.Gamma, core.Lognormal:
		p[1] = cv
	case core.Weibull: // whose cv is nearly a power of its shape
		for range 4 {
			if next, err := core.NewDistribution(family, p...); err == nil {
				p[1] *= math.Pow(next.CV()/cv, 0.9)
			}
		}
	default:
		for i := range p {
			p[i] = d.Mean() + float64(factor*(p[i]-d.Mean()))
		}
	}
	wider, err := core.NewDistribution(family, p...)
	if err != nil {
		wider, _ = core.NewDistribution(core.Gamma, d.Mean(), cv) // both are valid
	}
	return wider
}

// thinned returns a few thousand samples in place of more: the means of equal shares of them, in order.
func thinned(d core.Distribution) core.Distribution {
	const most = 2048
	if d.Family() != core.Samples || len(d.Parameters()) <= most {
		return d
	}
	values, means := slices.Sorted(slices.Values(d.Parameters())), make([]float64, most)
	for i, x := range values { // each reaches over one share, or into the next
		from, to := float64(i)*most/float64(len(values)), float64(i+1)*most/float64(len(values))
		cut := min(math.Floor(from)+1, to)
		means[int(from)] += float64(x * (cut - from))
		means[min(int(from)+1, most-1)] += float64(x * (to - cut))
	}
	few, _ := core.NewDistribution(core.Samples, means...) // its mean is that of d
	return few
}
