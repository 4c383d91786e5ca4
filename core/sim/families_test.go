package sim_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
)

// The hard families of the calibration study.

// A truth is a throughput with its 95% half-width.
type truth struct{ Throughput, Error float64 }

// A judge finds the truth about a line with its own buffers, without the simulator under test.
type judge func(t ref.T, line *core.Line) truth

type family struct {
	name string
	draw func(d dice) (*core.Line, judge)
}

var families = []family{
	{"near-equal bottlenecks", nearEqualBottlenecks}, {"buffers of hundreds", longBuffers}, {"long lines", longLines},
	{"rare or long stops", rareStops}, {"big batches", bigBatches}, {"many machines", manyMachines},
	{"constant times", constantTimes}, {"mixtures", mixtures},
	{"networks", networks}, {"shared crews", sharedCrews}, {"breaks and clocks", breaksAndClocks}, {"products", products},
}

type dice struct {
	*rand.Rand
	t ref.T
}

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d dice) spread(low, high float64) float64  { return low * math.Pow(high/low, d.Float64()) }
func (d dice) count(low, high int) int           { return int(d.spread(float64(low), float64(high+1))) }
func (d dice) oneIn(n int) bool                  { return d.IntN(n) == 0 }

func (d dice) line(stations []core.Station, buffers []int, pallets int) *core.Line {
	return ref.Must(ref.Must(ref.Must(core.NewLine(stations))(d.t).WithBuffers(buffers))(d.t).WithPallets(pallets))(d.t)
}

func (d dice) changeover(time float64, parts int) core.Stops {
	return ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, time, 0))(d.t), Parts: parts}))(d.t)
}

// byCapacity is for a bottleneck that waits less than a millionth of its time.
func byCapacity(_ ref.T, line *core.Line) truth {
	return truth{line.Capacity(), 1e-6 * line.Capacity()}
}

func byChain(t ref.T, line *core.Line) truth {
	e := ref.Must(markov.Evaluator{Tolerance: 1e-6, MaxStates: 1e6}.Evaluate(context.Background(), line, line.Buffers()))(t)
	return truth{e.Throughput, e.Error}
}

// byProductForm is mean value analysis, for exponential stations whose buffers hold all the pallets.
func byProductForm(_ ref.T, line *core.Line) truth {
	return meanValues(line, slices.Repeat([]float64{1}, line.Len()))
}

func meanValues(line *core.Line, visits []float64) truth {
	queues, throughput := make([]float64, line.Len()), 0.0
	for pallets := 1; pallets <= line.Pallets(); pallets++ {
		round := 0.0
		for i := range queues {
			queues[i] = visits[i] * line.Station(i).Time * (1 + queues[i])
			round += queues[i]
		}
		throughput = float64(pallets) / round
		for i := range queues {
			queues[i] *= throughput
		}
	}
	return truth{Throughput: throughput}
}

// byRuns takes ten runs of a plain simulator.
func byRuns(run func(line *core.Line, seed uint64) float64) judge {
	return func(_ ref.T, line *core.Line) truth {
		const runs, student = 10, 2.262
		var sum, squares float64
		for seed := range uint64(runs) {
			cycle := 1 / run(line, seed)
			sum, squares = sum+cycle, squares+cycle*cycle
		}
		mean := sum / runs
		return truth{1 / mean, student * math.Sqrt(max(squares/runs-mean*mean, 0)/(runs-1)) / (mean * mean)}
	}
}

func byEvents(parts int) judge {
	return byRuns(func(line *core.Line, seed uint64) float64 {
		return ref.SimulateEvents(line, line.Buffers(), parts, seed).Throughput
	})
}

func nearEqualBottlenecks(d dice) (*core.Line, judge) {
	if d.oneIn(3) {
		stations, pallets := make([]core.Station, d.count(3, 8)), d.count(50, 5000)
		for i := range stations {
			stations[i] = core.Station{Time: 1 + d.spread(1e-4, 0.02), CV: 1}
		}
		return d.line(stations, slices.Repeat([]int{pallets}, len(stations)-1), pallets), byProductForm
	}
	stations := make([]core.Station, 3)
	for i := range stations {
		stations[i] = core.Station{Time: 1 + d.spread(1e-4, 0.03), CV: 1}
	}
	stations[2*d.IntN(2)].CV = 0.5
	if d.oneIn(2) {
		stations[0].Feeds = 2
	}
	if d.oneIn(2) {
		stations[d.IntN(3)].Scrap = d.spread(1e-4, 0.02)
	}
	return d.line(stations, []int{d.count(15, 90), d.count(15, 90)}, 0), byChain
}

// longBuffers sets a pair of stations with a short buffer against one that is about as fast as they are together.
func longBuffers(d dice) (*core.Line, judge) {
	short := d.IntN(4)
	together := float64(short+2) / float64(short+3)
	stations := []core.Station{{Time: together, CV: 1}, {Time: together, CV: 1}, {Time: d.between(0.97, 1.03), CV: 1}}
	buffers := []int{short, d.count(200, 1000)}
	if d.oneIn(2) {
		slices.Reverse(stations)
		slices.Reverse(buffers)
	}
	if d.oneIn(2) {
		stations[1].Scrap = d.spread(1e-5, 0.01)
	}
	if d.oneIn(3) {
		stations[0].Feeds = 2
	}
	return d.line(stations, buffers, 0), byChain
}

func longLines(d dice) (*core.Line, judge) {
	k := d.count(30, 150)
	switch d.IntN(3) {
	case 0:
		pallets := d.count(k, 20*k)
		return d.line(slices.Repeat([]core.Station{core.Exponential(1)}, k), slices.Repeat([]int{pallets}, k-1), pallets), byProductForm
	case 1:
		slots, stations := d.count(2, 30), make([]core.Station, k)
		for i := range stations {
			stations[i] = core.Station{Time: d.between(0.98, 1.02), CV: 1}
		}
		return d.line(stations, slices.Repeat([]int{slots}, k-1), 0), byRuns(func(line *core.Line, seed uint64) float64 {
			return plainRecursion(line, slots, 500_000, 1_000_000, seed)
		})
	}
	stations, slower := slices.Repeat([]core.Station{{Time: 1, CV: d.between(0.05, 0.2)}}, k), d.spread(0.02, 0.1)
	stations[d.IntN(k)].Time += slower
	if d.oneIn(2) {
		stations[d.IntN(k)].Scrap = d.spread(1e-5, 0.005)
	}
	return d.line(stations, slices.Repeat([]int{d.count(50, 100)}, k-1), 0), byCapacity
}

func rareStops(d dice) (*core.Line, judge) {
	stations := make([]core.Station, 2+d.IntN(2))
	for i := range stations {
		stations[i] = core.Station{Time: d.between(0.7, 1), CV: 1}
		if i == 1 || d.oneIn(2) {
			stations[i].MTTR = d.spread(50, 5000)
			stations[i].MTBF = stations[i].MTTR * d.spread(4, 200)
		}
	}
	if d.oneIn(3) {
		stations[0].Scrap = 0.01
	}
	return d.line(stations, []int{d.count(5, 1000), d.IntN(6)}[:len(stations)-1], 0), byChain
}

func bigBatches(d dice) (*core.Line, judge) {
	batch, quick := d.count(40, 2000), core.Station{Time: d.between(0.4, 0.8), CV: 0.1}
	oven := core.Station{Time: float64(batch), Batch: batch, CV: float64(d.IntN(2)) * 0.02}
	if d.oneIn(2) {
		oven.Machines, oven.Time = 2, 2*oven.Time
		return d.line([]core.Station{quick, oven, quick}, []int{2 * batch, 2 * batch}, 0), byCapacity
	}
	batch = d.count(20, 300)
	other := d.count(20, 300)
	stations := []core.Station{
		{Time: d.between(0.8, 1), CV: 0.5}, {Time: d.between(0.8, 1) * float64(batch), Batch: batch, CV: 0.1},
		{Time: d.between(0.8, 1) * float64(other), Batch: other, CV: 0.2},
	}
	return d.line(stations, []int{d.count(batch/2, 3*batch), d.count(10, 600)}, 0), byEvents(500_000)
}

func manyMachines(d dice) (*core.Line, judge) {
	if d.oneIn(2) {
		machines := d.count(5, 30)
		many := core.Station{Time: float64(machines) * d.between(0.7, 1), Machines: machines, CV: 1, MTTR: d.spread(100, 5000)}
		many.MTBF = many.MTTR * d.spread(3, 20)
		stations := []core.Station{many, core.Exponential(1)}
		if d.oneIn(2) {
			slices.Reverse(stations)
		}
		return d.line(stations, []int{d.count(2, 40)}, 0), byChain
	}
	machines := d.count(20, 400)
	many := core.Station{Time: float64(machines), Machines: machines, CV: []float64{0.1, 1, 3}[d.IntN(3)], MTTR: d.spread(1e3, 2e5), Scrap: 0.01 * float64(d.IntN(2))}
	many.MTBF = many.MTTR * d.spread(2, 20)
	return d.line([]core.Station{many, {Time: 0.2, CV: 0.1}}, []int{machines}, 0), byCapacity
}

// constantTimes are multiples of 1/16, so that no rounding breaks a tie.
func constantTimes(d dice) (*core.Line, judge) {
	stations := make([]core.Station, d.count(2, 5))
	buffers, lot := make([]int, len(stations)-1), 50*d.count(1, 40)
	for i := range stations {
		s := &stations[i]
		if s.Machines = 1; d.oneIn(4) {
			s.Machines = 2
		} else if d.oneIn(5) {
			s.Batch = 5
		}
		s.Time = float64((13+d.IntN(4))*s.Machines*s.BatchSize()) / 16
		if i == 1 || !d.oneIn(3) {
			s.Stops = d.changeover(math.Round(float64(lot)*d.between(0.03, 0.2)), lot*(1+d.IntN(2)))
		}
		if i < len(buffers) {
			if buffers[i] = d.count(1, lot/3); d.oneIn(5) {
				s.Transit = 2
			}
		}
	}
	return d.line(stations, buffers, 0), func(_ ref.T, line *core.Line) truth {
		// The first tenth is a warm-up, and the rest are whole periods or so many that the ends hardly count.
		throughput := ref.SimulateEvents(line, buffers, 960*lot, 0).Throughput
		return truth{throughput, 1e-5 * throughput}
	}
}

func mixtures(d dice) (*core.Line, judge) {
	plant := ref.NewPlant(d.t, ref.Everything, d.count(3, 6), d.count(5, 80), d.Uint64())
	stations := plant.Stations()
	for i := range stations {
		if s := &stations[i]; d.oneIn(3) {
			s.MTTR, s.Repair = d.spread(10, 100), core.Distribution{}
			s.MTBF = s.MTTR * d.spread(10, 40)
		} else if d.oneIn(4) {
			s.Stops = d.changeover(d.between(20, 100), d.count(300, 1000))
		}
	}
	return d.line(stations, plant.Buffers(), 8*plant.Pallets()), byEvents(300_000)
}

// plainRecursion is bareRecursion with a warm-up and a seed. The baseline itself must stay as it is.
func plainRecursion(line *core.Line, slots, warmUp, parts int, seed uint64) float64 {
	random, stations := rand.New(rand.NewPCG(seed, 3)), line.Stations()
	departures := make([][]float64, slots+2)
	for n := range departures {
		departures[n] = make([]float64, len(stations)+1)
	}
	var began, left float64
	for n := range warmUp + parts {
		if n == warmUp {
			began = left
		}
		previous, blocking := departures[(n+slots+1)%len(departures)], departures[(n+1)%len(departures)]
		left = 0
		for i := range stations {
			left = max(max(left, previous[i])+stations[i].Time*random.ExpFloat64(), blocking[i+1])
			departures[n%len(departures)][i] = left
		}
	}
	return float64(parts) / (left - began)
}
