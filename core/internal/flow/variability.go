package flow

import (
	"math"

	"github.com/starline-lab/starline/core"
)

// The constants of the model for stations that are not plain. They were fitted
// by least squares to simulations of 1,180 random lines; docs/methods.md explains
// their roles. None has any effect among plain stations.
const (
	noiseReach   = 0.15 // the weight of the next station out, for processing noise
	outageReach  = 0.44 // the same for breakdowns; both halve with each further station
	shiftLean    = 0.42 // how far the shift leans from the faster station's time to the slower's
	spreadCredit = 0.94 // how much of a difference in speed counts as variability
	gainLoss     = 0.23 // what a slot loses in worth when times are not exponential
	outageRoom   = 0.8  // the slots that a machine itself is worth against breakdowns
	mixedHeight  = 0.4  // the height added where noise and breakdowns mix
	regularLoss  = 0.38 // the height taken off for steady processing times
	erraticGain  = 0.38 // the height added for those more variable than exponential
	outageNoise  = 3.4  // the variance that the noise chain takes on for each share of downtime
)

// neighbours is the stations beyond each side of a buffer that count.
const neighbours = 4

// variability holds sums of second moments per part, in the model's unit of time.
type variability struct {
	square float64 // the mean time, squared
	noise  float64 // the variance of processing
	outage float64 // the variance that repairs add
	lost   float64 // the time under repair, times the mean time; parallel machines seldom all stop
}

// newLinks describes each buffer's two-station line.
//
// Breakdowns make a station's time mostly constant with a rare long delay. A
// link models that by a constant shift plus an exponential rest. Starvation and
// blocking add to the rest, and so travel along the line as downtime does.
func newLinks(line *core.Line, loads []float64) []link {
	links := make([]link, line.Len()-1)
	own := make([]variability, line.Len())
	for i := range own {
		s := line.Station(i)
		cycle, downtime := max(loads[i], 1e-100), s.Downtime()
		own[i] = variability{square: cycle * cycle, noise: (s.CV*s.CV*float64(s.BatchSize()) + s.Scrap/2) * cycle * cycle}
		addStop := func(share, mean, secondMoment float64) {
			down, repair := cycle*share/(1+downtime), mean*line.Capacity()/line.Yield(i)/float64(s.Machines)
			own[i].outage += secondMoment * down * repair
			own[i].lost += down * cycle / math.Sqrt(float64(s.Machines))
		}
		if cv := s.Repair.CV(); s.Fails() && s.Repair.IsZero() {
			addStop(s.MTTR/s.MTBF, s.MTTR, 2)
		} else if s.Fails() {
			addStop(s.MTTR/s.MTBF, s.MTTR, 1+cv*cv)
		}
		for _, stop := range s.Stops.List() {
			regularity := 0.5 * float64(min(stop.Parts, 1)) // changeovers never come in clusters
			addStop(s.PerCycle(stop)*stop.Time.Mean()*s.Rate, stop.Time.Mean(), 1-regularity+stop.Time.CV()*stop.Time.CV())
		}
	}
	for i := range links {
		near, far := around(own, i, noiseReach), around(own, i, outageReach)
		v := variability{1, near.noise / near.square, far.outage / far.square, far.lost / far.square}
		before, after := math.Sqrt(own[i].square), math.Sqrt(own[i+1].square)
		pooled := pooling(line.Station(i).Machines) + pooling(line.Station(i+1).Machines)
		if links[i].whole = newChain(v, before, after, pooled); v.outage > 0 {
			links[i].noise = newChain(variability{noise: v.noise + outageNoise*min(v.lost, v.outage)}, before, after, pooled)
		}
		if h := newHandling(line, i, loads); h != (handling{}) {
			links[i].handling = &h
		}
	}
	return links
}

// around sums the variability near buffer i, in pairs so that a mirror image gets the same bits.
func around(own []variability, i int, reach float64) (sum variability) {
	weight := 1.0
	for distance := range neighbours + 1 {
		var before, after variability
		if i-distance >= 0 {
			before = own[i-distance]
		}
		if i+1+distance < len(own) {
			after = own[i+1+distance]
		}
		sum.square += weight * (before.square + after.square)
		sum.noise += weight * (before.noise + after.noise)
		sum.outage += weight * (before.outage + after.outage)
		sum.lost += weight * (before.lost + after.lost)
		weight, reach = reach, reach/2
	}
	return sum
}

// newChain returns the chain between stations with the given mean times, where
// v is the variability relative to an exponential time.
func newChain(v variability, before, after, pooled float64) chain {
	total := max(v.noise+v.outage, 1e-18)
	outages := v.outage / total // the share of the variance that breakdowns cause
	random := 1.0               // the share of the mean time that is exponential
	if v.outage > 0 && v.lost > 0 {
		typicalDelay := math.Pow(v.outage/v.lost, outages) * math.Pow(v.noise, 1-outages)
		random = min(1, total/typicalDelay)
	}
	faster, mean := min(before, after), (before+after)/2
	shift := (1 - random) * faster * (1 + shiftLean*(1-faster/mean))

	// This gain gives the chain the right spread when the buffer is long.
	gain := (random + spreadCredit*(1-shift/mean-random)) / total * (1 - gainLoss*outages)
	noise := min(v.noise, 1)
	regular := (1 - outages) * (1 - noise)
	room := 1 + pooled*math.Sqrt(noise) + (1+pooled)*outageRoom*outages
	base := 1 + gain*room + mixedHeight*outages*math.Sqrt(1-outages) - regularLoss*regular + erraticGain*(1-outages)*(1-1/max(v.noise, 1))
	return chain{base: max(base, 1.001), gain: max(gain*(1-gainLoss*regular), 1e-30), shift: shift}
}

// pooling returns how many slots parallel machines are worth on each side of
// them. It is exact for two balanced exponential stations, by Erlang's loss formula.
func pooling(machines int) float64 {
	sum, term := 0.0, 1.0
	for k := machines - 1; k > 0 && term > 1e-16; k-- {
		term *= float64(k) / float64(machines)
		sum += term
	}
	return sum
}
