package flow

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// The constants of the model for stations that are not plain. They were fitted
// by least squares to simulations of 880 random lines; docs/methods.md explains
// their roles. None has any effect among plain stations.
const (
	noiseReach   = 0.125 // the weight of the next station out, for processing noise
	outageReach  = 0.85  // the same for breakdowns; both halve with each further station
	neighbours   = 4     // the stations beyond each side of a buffer that count
	shiftLean    = 0.2   // how far the shift leans from the faster station's time to the slower's
	spreadCredit = 0.8   // how much of a difference in speed counts as variability
	gainLoss     = 0.2   // what a slot loses in worth when times are not exponential
	outageRoom   = 0.5   // the slots that a machine itself is worth against breakdowns
	outageHeight = 0.05  // the height added for breakdowns
	mixedHeight  = 0.25  // and further where they mix with noise
	regularLoss  = 0.6   // the height taken off for regular processing times
)

// variability holds sums of second moments per part, in the model's unit of time.
type variability struct {
	square float64 // the mean time, squared
	noise  float64 // the variance of processing
	outage float64 // the variance that repairs add
	lost   float64 // the time under repair, times the mean time
}

// newLinks describes each buffer's two-station line.
//
// Breakdowns make a station's time mostly constant with a rare long delay. A
// link models that by a constant shift plus an exponential rest. Starvation and
// blocking add to the rest, and so travel along the line as downtime does.
func newLinks(line *core.Line, capacity float64) []link {
	links := slices.Repeat([]link{plainLink}, line.Len()-1)
	if line.Plain() {
		return links
	}
	own := make([]variability, line.Len())
	for i := range own {
		s := line.Station(i)
		cycle := max(capacity/s.Capacity(), 1e-100)
		work := cycle / (1 + s.Downtime())
		down, repair := work*s.Downtime(), s.MTTR*capacity/float64(s.Machines)
		own[i] = variability{cycle * cycle, s.CV * s.CV * work * work, 2 * down * repair, down * cycle}
	}
	for i := range links {
		near, far := around(own, i, noiseReach), around(own, i, outageReach)
		links[i] = newLink(
			variability{1, near.noise / near.square, far.outage / far.square, far.lost / far.square},
			math.Sqrt(own[i].square), math.Sqrt(own[i+1].square),
			pooling(line.Station(i).Machines)+pooling(line.Station(i+1).Machines))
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

// newLink returns the link between stations with the given mean times, where
// v is the variability relative to an exponential time.
func newLink(v variability, before, after, pooled float64) link {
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
	base := 1 + gain*room + outages*(outageHeight+mixedHeight*math.Sqrt(1-outages)) - regularLoss*regular
	return link{base: max(base, 1.001), gain: max(gain*(1-gainLoss*regular), 1e-30), shift: shift}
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
