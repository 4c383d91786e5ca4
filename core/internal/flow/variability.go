package flow

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

//go:generate go run ./fit

// Constants are the fitted numbers of the model for stations that are not plain.
// docs/methods.md explains their roles. None has any effect among plain stations.
type Constants struct {
	NoiseReach, RepairReach float64 // the weight of each further station's processing times, and of its repairs

	SteadyRoom, ErraticRoom float64 // the power of the cv by which a machine's own place counts, below and above 1
	SteadyLoss              float64 // what a slot loses in worth when times are steady
	CrewRoom                float64 // the share of pooling that is left to a station between two buffers

	RepairRoom   float64 // the slots that the machines' own places are worth against repairs
	RemoteRoom   float64 // the slots that repairs from further off have passed already, in the chain of all variability
	LongRepair   float64 // the multiple of the line's typical repair from which one is long
	ShortOverlap float64 // the share of short repairs that coincide with other delays

	ConveyorQueue float64 // the parts that wait at the end of a conveyor that is the bottleneck, between busy exponential stations
	ConveyorJam   float64 // the wait beside a conveyor that is at its limit, among exponential times
}

// Guesses are where the fit starts.
var Guesses = Constants{
	NoiseReach: 0.3, RepairReach: 0.8, SteadyRoom: 0.5, ErraticRoom: 1, SteadyLoss: 0.5, CrewRoom: 0.8,
	RepairRoom: 0.2, RemoteRoom: 5, LongRepair: 0.5, ShortOverlap: 0.2, ConveyorQueue: 0.5, ConveyorJam: 0.1,
}

// Forget makes every model of this process use the guesses. The fit calls it first, since
// its simulations start from a model's levels, and must not depend on the fit before.
func Forget() { fitted = Guesses }

// A builder makes the links of one line.
type builder struct {
	Constants
	line    *core.Line
	own     [][]delay // by scale and station
	pools   [scales]pool
	squares pool // of exponential times with the stations' means

	// By scale and station: the time without the delays of that scale and longer ones, and what paced makes of it.
	steady, pace [scales][]float64
}

// newLinks describes each buffer's two-station line.
func (c Constants) newLinks(line *core.Line, loads []float64) []link {
	b := builder{Constants: c, line: line, own: c.delaysOf(line, loads)}
	exponential, steady := slices.Clone(b.own[processing]), loads
	for i, d := range exponential {
		exponential[i].variance = d.mean * d.mean
	}
	b.squares, b.pools[processing] = newPool(exponential, c.NoiseReach), newPool(b.own[processing], c.NoiseReach)
	for k := scale(len(b.own) - 1); k > processing; k-- {
		steady = slices.Clone(steady)
		for i := range steady {
			steady[i] -= b.own[k][i].mean
		}
		b.steady[k], b.pace[k] = steady, paced(steady)
		b.pools[k] = newPool(b.own[k], c.RepairReach)
	}
	n := len(b.own)
	links, chains, modes := make([]link, line.Len()-1), make([]chain, 0, n*line.Len()), make([]mode, 0, n*n*line.Len())
	for i := range links {
		noise := b.noise(i)
		for k := range scale(n) {
			first := len(modes)
			modes = b.appendModes(modes, i, k, noise)
			chains = append(chains, chain{modes[first:], b.shift(i, k)})
		}
		links[i].chains = chains[len(chains)-n:]
		if h := b.newHandling(i, loads); h != (handling{}) {
			links[i].handling = &h
		}
	}
	return links
}

// noise returns the mode of the processing times round buffer i. Its gain gives a long buffer the right diffusion.
func (b *builder) noise(i int) mode {
	times, squares := b.pools[processing].at(i), b.squares.at(i)
	variation := times.variance / squares.variance
	cv, power := math.Sqrt(variation), b.SteadyRoom
	if cv > 1 {
		power = b.ErraticRoom
	}
	room := math.Pow(cv, power) + min(cv, 1)*(b.pooled(i)+b.pooled(i+1))
	return mode{times.mean, 1 + room/variation, math.Exp(-b.SteadyLoss*positive(1-cv)) / variation}
}

func (b *builder) pooled(station int) float64 {
	slots := pooling(b.line.Station(station).Machines)
	if station > 0 && station < b.line.Len()-1 {
		return b.CrewRoom * slots
	}
	return slots
}

// appendModes appends those of buffer i's chain for a scale. The gain against repairs is that of a fluid line: their mean over their variance.
func (b *builder) appendModes(modes []mode, i int, k scale, noise mode) []mode {
	const leastBase, leastGain, negligible = 1.0001, 1e-30, 1e-100
	const blend = 1e-3 // the weight of shorter delays, by which the chain of a longer scale fades out with its repairs
	first, factor := len(modes), 1.0
	if k > processing {
		factor = b.gainFactor(i, k)
	}
	total := 0.0
	for j := range scale(len(b.own)) {
		m := noise
		if j > processing {
			d := b.pools[j].at(i)
			if d.variance < negligible {
				continue
			}
			gain, room := factor*d.mean/d.variance, b.RepairRoom
			if k == processing {
				room += b.RemoteRoom * (1 - (b.own[j][i].mean+b.own[j][i+1].mean)/d.mean)
			}
			m = mode{d.mean, 1 + gain*room, gain}
		}
		if m.base, m.gain = max(m.base, leastBase), max(m.gain, leastGain); j < k {
			m.weight *= blend
		}
		modes, total = append(modes, m), total+m.weight
	}
	for n := first; n < len(modes); n++ {
		modes[n].weight /= total
	}
	return modes
}

// gainFactor corrects the gain of buffer i against the repairs of a scale and longer ones.
func (b *builder) gainFactor(i int, k scale) float64 {
	var slow, fast float64
	for _, p := range b.pools[k:] {
		slow, fast = slow+p.up[i].mean, fast+p.down[i+1].mean
	}
	lead := b.pace[k][i] - b.pace[k][i+1]
	if lead < 0 || lead == 0 && slow < fast {
		slow, fast = fast, slow
	}
	return tailFactor(slow, fast, math.Abs(lead))
}

// tailFactor makes the tail of a long buffer fall at the true rate, given the time under repair on its slow and its fast side, and the lead of the fast one.
//
// The moment generating functions give that rate, x for each mean repair, from fast/(1-x) - slow/(1+x) = lead.
// A chain's tail falls by the logarithm of (slow+lead)/fast for each unit of height, of which a mean repair is worth a half.
func tailFactor(slow, fast, lead float64) float64 {
	floor := 0.01*(slow+fast+lead) + 1e-100 // since idleness from further off is never nil
	slow, fast = slow+floor, fast+floor
	sum, excess := slow+fast, slow+lead-fast
	if math.Abs(excess) < 1e-9*sum {
		return 2 * fast / sum
	}
	x := 2 * excess / (sum + math.Sqrt(sum*sum+4*lead*excess))
	return 2 * x / math.Log1p(excess/fast)
}

// shift returns the constant time in buffer i's chain for a scale. Without slots, two stations then take the longer of their
// steady times and both their repairs. A station that is held to the pace of others loses half of its lead on each side.
func (b *builder) shift(i int, k scale) float64 {
	if k == processing {
		return 0
	}
	steady, pace := b.steady[k], b.pace[k]
	shift := min(pace[i], pace[i+1]) - ((pace[i]-steady[i])+(pace[i+1]-steady[i+1]))/2
	if k == shortRepairs {
		shift += b.ShortOverlap * (b.own[k][i].mean + b.own[k][i+1].mean) / 2
	}
	return min(shift, 1)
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
