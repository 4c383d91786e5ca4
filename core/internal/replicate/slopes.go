package replicate

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// Where buffers' levels lie in the steady state, roughly. See Start.slopes.

// slopesOf returns those that give the decomposition's mean levels: an inverse Langevin function, here in Padé form.
func slopesOf(e *core.Evaluation) []float64 {
	slopes := make([]float64, len(e.Buffers))
	for i, slots := range e.Buffers {
		mean := (e.Levels[i] + e.Blocked[i] + 1e-9) / (float64(slots) + e.Blocked[i] + e.Starved[i+1] + 2e-9)
		lean := min(max(2*mean-1, -1+1e-12), 1-1e-12)
		slopes[i] = 2 * lean * (3 - lean*lean) / (1 - lean*lean)
	}
	return slopes
}

// A pace is a station's capacity and its variability.
type pace struct{ capacity, scv float64 }

func slower(a, b pace) pace {
	if b.capacity < a.capacity {
		return b
	}
	return a
}

// slopeBetween is that of a diffusion.
func slopeBetween(in, out pace, slots int) float64 {
	return 2 * (in.capacity - out.capacity) / min(in.capacity, out.capacity) * float64(slots) / (in.scv + out.scv + 1e-9)
}

// diffusionSlopes takes each buffer to lie between the slowest station of the branch that fills it, and the slowest of all others.
func diffusionSlopes(line *core.Line, buffers []int) []float64 {
	own, feeders := make([]pace, line.Len()), line.Feeders()
	for i, station := range line.Stations() {
		if own[i] = (pace{line.CapacityOf(i), variability(station)}); i < len(buffers) && station.Transit > 0 {
			own[i].capacity = min(own[i].capacity, float64(buffers[i])*line.Yield(line.Next(i))/station.Transit)
		}
	}
	branch, others := slices.Clone(own), make([]pace, line.Len())
	for i := range buffers {
		branch[line.Next(i)] = slower(branch[line.Next(i)], branch[i])
	}
	others[len(buffers)].capacity = math.Inf(1)
	slopes := make([]float64, len(buffers))
	for next := len(buffers); next > 0; next-- {
		for pass := range 2 { // each feeder sees those before it, and then those after it
			seen := slower(others[next], own[next])
			for _, i := range feeders[next] {
				if pass == 0 {
					others[i] = seen
				}
				others[i], seen = slower(others[i], seen), slower(seen, branch[i])
			}
			slices.Reverse(feeders[next])
		}
	}
	for i, slots := range buffers {
		slopes[i] = slopeBetween(branch[i], others[i], slots)
	}
	return slopes
}

// variability returns the variance of the parts that a station makes in a long time, over their mean.
func variability(s core.Station) float64 {
	mean := s.Time * (1 + s.Downtime())
	scv := s.CV * s.CV
	for _, stop := range s.AllStops() {
		length, spread := stop.Time.Mean()/mean, stop.Time.CV()*stop.Time.CV()
		often := s.PerCycle(stop)
		if stop.MTBF > 0 {
			spread++
		}
		if stop.Clock {
			often = mean / stop.MTBF
		}
		scv += float64(often * length * length * spread)
	}
	return float64(scv*float64(s.BatchSize())) + s.Scrap + s.Rework
}

// networkSlopes takes each long buffer to lie between the slowest station that leads to it, and the slowest that it waits for.
func networkSlopes(line *core.Line, buffers []int) []float64 {
	slopes := make([]float64, len(buffers))
	for b, slots := range buffers {
		if slots < longBuffer {
			continue
		}
		before, after := line.Upstream(line.Buffer(b).Givers...), line.Downstream(line.Buffer(b).Takers...)
		var assemblies []int
		for i, reached := range after {
			if reached && len(line.Inputs(i)) > 1 {
				assemblies = append(assemblies, i)
			}
		}
		in, out := pace{capacity: math.Inf(1)}, pace{capacity: math.Inf(1)}
		for i, awaited := range line.Upstream(assemblies...) {
			if own := (pace{line.CapacityOf(i), variability(line.Station(i))}); after[i] || awaited && !before[i] {
				out = slower(out, own)
			} else if before[i] {
				in = slower(in, own)
			}
		}
		if slopes[b] = slopeBetween(in, out, slots); min(in.capacity, out.capacity) > 1.05*line.CapacityOf(line.Bottleneck()) { // neither sets the pace
			slopes[b] = -float64(slots)
		}
	}
	return slopes
}

// palletSlopes gives the buffers on the pallets' way the slopes of a closed network, in which each station has a queue of its own.
// It returns the slope of the queue before station 0, or false if the pallets are too many for that, and back up from the bottleneck.
func palletSlopes(line *core.Line, buffers []int, slopes []float64) (first float64, scarce bool) {
	path := line.MainPath()
	var own []float64
	parts := func(throughput float64) (sum float64) {
		own = own[:0]
		for n, i := range path {
			slots, scv := line.Pallets(), variability(line.Station(i))
			if n > 0 {
				slots = min(slots, buffers[path[n-1]])
			}
			own = append(own, slopeBetween(pace{throughput, scv}, pace{line.CapacityOf(i), scv}, slots))
			sum += float64(meanFullness(own[n]) * float64(slots))
		}
		return sum
	}
	low, high := 0.0, math.Inf(1)
	for _, i := range path {
		high = min(high, line.CapacityOf(i))
	}
	if high > line.Capacity() || parts(high) < float64(line.Pallets()) {
		return 0, false
	}
	for range 40 {
		if middle := (low + high) / 2; parts(middle) > float64(line.Pallets()) {
			high = middle
		} else {
			low = middle
		}
	}
	for n, i := range path[:len(path)-1] {
		slopes[i] = own[n+1]
	}
	return own[0], true
}

func meanFullness(slope float64) float64 {
	if math.Abs(slope) < 1e-4 {
		return 0.5
	}
	return -1/math.Expm1(-slope) - 1/slope
}

// drawFullness turns a uniform number into a share of a buffer.
func drawFullness(slope, u float64) float64 {
	if rate := math.Abs(slope); rate > 1e-6 {
		u = -math.Log1p(u*math.Expm1(-rate)) / rate
	}
	if slope > 0 {
		return 1 - u
	}
	return u
}
