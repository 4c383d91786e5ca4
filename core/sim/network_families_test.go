package sim_test

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
)

// The calibration study's families with routes, people and time.

func (d dice) plant(spec core.Spec) *core.Line { return ref.Must(spec.Line())(d.t) }

func (d dice) time(mean, cv float64) core.Distribution {
	return ref.Must(core.NewDistribution(core.Gamma, mean, cv))(d.t)
}

func (d dice) stops(stops ...core.Stop) core.Stops { return ref.Must(core.NewStops(stops...))(d.t) }

func from(buffer string) core.List[core.Input] { return core.ListOf(core.Input{Buffer: buffer}) }

// exactly is for a truth that the family has worked out.
func exactly(throughput float64) judge {
	return func(ref.T, *core.Line) truth { return truth{throughput, 1e-6 * throughput} }
}

// outlet never holds up the station before it, given a few slots.
var outlet = core.Station{Name: "Out", Time: 1e-3}

// stretched draws a network with buffers of dozens, and some long repairs.
func (d dice) stretched(people bool) core.Spec {
	spec := ref.NewNetwork(d.t, people, 2+d.IntN(2), d.Uint64()).Spec()
	for b := range spec.Buffers {
		spec.Buffers[b] += d.count(1, 60)
	}
	s := &spec.Stations[d.IntN(len(spec.Stations))]
	s.MTTR, s.Repair, s.Uptime = d.spread(10, 60), core.Distribution{}, core.Distribution{}
	s.MTBF, spec.Pallets = s.MTTR*d.spread(10, 40), 6*spec.Pallets
	return spec
}

func networks(d dice) (*core.Line, judge) {
	switch d.IntN(4) {
	case 0: // a repair loop on pallets
		back, pallets := d.between(0.05, 0.5), d.count(5, 1500)
		visits := []float64{1, 1 / (1 - back), back / (1 - back), 1}
		stations := []core.Station{
			{Name: "Load"}, {Name: "Test", Gives: core.Route{Outputs: core.ListOf(core.Output{Buffer: "Pack", Share: 1 - back}, core.Output{Buffer: "Repair", Share: back})}},
			{Name: "Repair", Gives: core.To("Test")}, {Name: "Pack"},
		}
		for i := range stations {
			stations[i].Time, stations[i].CV = (1+d.spread(1e-3, 0.05))/visits[i], 1
		}
		line := d.plant(core.Spec{Stations: stations, Pallets: pallets, Buffers: []int{pallets, pallets, pallets}})
		return line, exactly(meanValues(line, visits).Throughput)
	case 1: // unlike machines are the bottleneck, between long buffers
		old, quick := d.between(2, 5), core.Station{Time: 1 / d.between(1.03, 1.1), CV: 0.2}
		stations := []core.Station{
			quick, quick, {Time: old, CV: 0.2, Takes: from("Lathes"), Gives: core.To("Done")},
			{Time: 1 / (1 - 1/old), CV: 0.2, Takes: from("Lathes"), Gives: core.To("Done")}, quick,
		}
		stations[1].Gives, stations[4].Takes = core.To("Lathes"), from("Done")
		return d.plant(core.Spec{Stations: stations, Buffers: slices.Repeat([]int{d.count(50, 800)}, 3)}), exactly(1)
	}
	return d.plant(d.stretched(false)), byEvents(80_000)
}

// interference returns the mean of the machines that are up, when they share some repairers.
func interference(machines, repairers int, mtbf, mttr float64) float64 {
	weight, total, up := 1.0, 0.0, 0.0
	for down := range machines + 1 {
		total, up = total+weight, up+weight*float64(machines-down)
		weight *= float64(machines-down) / mtbf * mttr / float64(min(down+1, repairers))
	}
	return up / total
}

func sharedCrews(d dice) (*core.Line, judge) {
	if d.oneIn(2) {
		return d.plant(d.stretched(true)), byEvents(80_000)
	}
	machines, repairers, mttr := d.count(3, 60), d.count(1, 3), d.spread(5, 3000)
	mtbf := mttr * float64(machines) / float64(repairers) * d.between(0.7, 2)
	many := core.Station{Time: float64(machines), Machines: machines, CV: 0.3, Stops: d.stops(core.Stop{Time: d.time(mttr, 1), MTBF: mtbf, Clock: d.oneIn(2), Crew: "Fitters"})}
	line := d.plant(core.Spec{Stations: []core.Station{many, outlet}, Crews: []core.Crew{{Name: "Fitters", Members: repairers}}, Buffers: []int{machines}})
	return line, exactly(interference(machines, repairers, mtbf, mttr) / float64(machines))
}

func breaksAndClocks(d dice) (*core.Line, judge) {
	day := math.Round(d.spread(50, 3000))
	night, weekend := core.Stop{Time: d.time(day/3, 0), Every: day, Start: 2 * day / 3}, core.Stop{Time: d.time(2*day, 0), Every: 7 * day, Start: 5 * day}
	if d.oneIn(2) {
		mttr := d.spread(1, day)
		failure := core.Stop{Time: d.time(mttr, 1), Uptime: ref.Must(core.NewDistribution(core.Weibull, 9*mttr, d.between(0.7, 3)))(d.t), Clock: true}
		lone := core.Station{Time: 1, CV: d.between(0, 1), Stops: d.stops(night, weekend, failure)}
		return d.plant(core.Spec{Stations: []core.Station{lone, outlet}, Buffers: []int{5}}), exactly(2.0 / 3 * 5 / 7 * 0.9)
	}
	stations := make([]core.Station, 3)
	for i := range stations {
		lunch := core.Stop{Time: d.time(day/16, 0), Every: day, Start: day * float64(4+d.IntN(3)) / 16}
		stations[i] = core.Station{Time: d.between(0.9, 1), CV: 0.4, Stops: d.stops(night, weekend, lunch, core.Stop{Time: d.time(8, 1), MTBF: 150, Clock: true})}
	}
	return d.plant(core.Spec{Stations: stations, Buffers: []int{d.count(2, 200), d.count(2, 200)}}), byEvents(150_000)
}

func products(d dice) (*core.Line, judge) {
	a, b := d.count(5, 2000), d.count(5, 2000)
	mix := core.Mix{Sequence: slices.Concat(slices.Repeat([]string{"A"}, a), slices.Repeat([]string{"B"}, b))}
	changeover := float64(a+b) * d.between(0.02, 0.1)
	station := func(timeA, timeB float64) core.Station {
		times := core.ListOf(core.ProductTime{Product: "A", Time: timeA}, core.ProductTime{Product: "B", Time: timeB})
		return core.Station{Products: times, CV: d.between(0.05, 0.6), Stops: d.stops(core.Stop{Time: d.time(changeover, 0), Switch: true})}
	}
	if d.oneIn(2) {
		line := d.plant(core.Spec{Stations: []core.Station{station(0.7, 1.4), outlet}, Mix: mix, Buffers: []int{5}})
		return line, exactly(float64(a+b) / (0.7*float64(a) + 1.4*float64(b) + 2*changeover))
	}
	stations := []core.Station{station(0.8, 1.2), station(1.1, 0.9), station(1, 1)}
	if d.oneIn(2) {
		stations[1] = station(2.2, 1.8)
		stations[1].Machines = 2
	}
	return d.plant(core.Spec{Stations: stations, Mix: mix, Buffers: []int{d.count(2, 400), d.count(2, 400)}}), byEvents(200_000)
}
