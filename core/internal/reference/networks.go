package reference

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
)

// NewNetwork draws a plant of 2 to 150 sections in a row, of which the first is a source. Every section can make about
// one part in a unit of time. The plant has buffers of 0 to 4 slots, and never comes to a standstill.
// With people it may also have crews, clock failures, breaks, times to failure that are not exponential, and a mix.
func NewNetwork(t T, people bool, sections int, seed uint64) *core.Line {
	d := &draft{t: t, random: rand.New(rand.NewPCG(seed, uint64(sections))), people: people, sections: sections, loads: map[string]float64{}}
	if people {
		d.drawMix()
	}
	single := []section{d.plain, d.parallel, d.rework, d.scrap, d.batch, d.changeover}
	kinds := append(slices.Clone(single), d.conveyor, d.unlike, d.splitByChance, d.splitByRoom, d.repairLoop, d.sideSource)
	pallets := d.sometimes(0.2)
	if !pallets {
		kinds = append(kinds, d.pieces, d.fork)
	}
	in := d.newBuffer()
	oneOf(d, single...)("", in)
	for range sections - 2 {
		out := d.newBuffer()
		oneOf(d, kinds...)(in, out)
		in = out
	}
	oneOf(d, kinds...)(in, "")
	return d.line(pallets)
}

// A draft is a network while it is drawn.
type draft struct {
	t        T
	random   *rand.Rand
	people   bool
	sections int

	stations  []*core.Station
	mix       core.Mix
	buffers   int
	conveyors []string
	loads     map[string]float64 // the members that each crew's work would keep busy
}

// A section adds stations between two buffers. "" is outside of the line.
type section func(in, out string)

const fitters, operators = "Fitters", "Operators"

func (d *draft) sometimes(chance float64) bool     { return d.random.Float64() < chance }
func (d *draft) between(low, high float64) float64 { return low + (high-low)*d.random.Float64() }
func oneOf[V any](d *draft, values ...V) V         { return values[d.random.IntN(len(values))] }

func routeOf(rule core.Rule, outputs ...core.Output) core.Route {
	return core.Route{Rule: rule, Outputs: core.ListOf(outputs...)}
}

func (d *draft) newBuffer() string {
	d.buffers++
	return fmt.Sprint("b", d.buffers)
}

func (d *draft) plain(in, out string) { d.add(in, out, 1, 1) }

func (d *draft) parallel(in, out string) { d.add(in, out, 1, oneOf(d, 2, 3)) }

func (d *draft) rework(in, out string) {
	chance := d.between(0.05, 0.25)
	d.add(in, out, 1/(1-chance), 1).Rework = chance
}

func (d *draft) scrap(in, out string) {
	d.add(in, out, 1, 1).Scrap = d.between(0.2, 1) * min(0.1, 2/float64(d.sections))
}

func (d *draft) batch(in, out string) {
	size := oneOf(d, 2, 3, 4)
	d.add(in, out, 1/float64(size), oneOf(d, 1, 1, 2)).Batch = size
}

func (d *draft) changeover(in, out string) {
	parts := 10 + d.random.IntN(40)
	d.addStop(d.add(in, out, 1.1, 1), core.Stop{Time: d.constant(0.08 * float64(parts)), Parts: parts}, 0.08)
}

func (d *draft) conveyor(in, out string) {
	d.conveyors = append(d.conveyors, in)
	d.plain(in, out)
}

func (d *draft) unlike(in, out string) {
	share := d.between(0.25, 0.75)
	d.add(in, out, share, 1)
	d.add(in, out, 1-share, 1)
}

func (d *draft) splitByChance(in, out string) { d.split(in, out, core.ByChance) }

func (d *draft) splitByRoom(in, out string) { d.split(in, out, core.ByRoom) }

func (d *draft) split(in, out string, rule core.Rule) {
	left, right, share := d.newBuffer(), d.newBuffer(), d.between(0.3, 0.7)
	d.add(in, "", 1, 1).Gives = routeOf(rule, core.Output{Buffer: left, Share: share}, core.Output{Buffer: right, Share: 1 - share})
	d.add(left, out, share, 1)
	d.add(right, out, 1-share, 1)
}

func (d *draft) repairLoop(in, out string) {
	repair, share := d.newBuffer(), d.between(0.05, 0.25)
	d.add(in, "", 1/(1-share), 1).Gives = routeOf(core.ByChance, core.Output{Buffer: out, Share: 1 - share}, core.Output{Buffer: repair, Share: share})
	d.add(repair, in, 1.5*share/(1-share), 1)
}

func (d *draft) sideSource(in, out string) {
	side, count := d.newBuffer(), oneOf(d, 1, 2, 3)
	d.add("", side, float64(count), 1)
	d.add("", out, 1, 1).Takes = core.ListOf(core.Input{Buffer: in}, core.Input{Buffer: side, Count: count})
}

func (d *draft) pieces(in, out string) {
	cut, done, count := d.newBuffer(), d.newBuffer(), oneOf(d, 2, 3, 4)
	d.add(in, cut, 1, 1).Pieces = count
	d.add(cut, done, float64(count), oneOf(d, 1, 1, 2))
	d.add("", out, 1, 1).Takes = core.ListOf(core.Input{Buffer: done, Count: count})
}

func (d *draft) fork(in, out string) {
	var outputs []core.Output
	var inputs []core.Input
	first := d.add(in, "", 1, 1)
	for range oneOf(d, 2, 2, 3) {
		cut, done, count := d.newBuffer(), d.newBuffer(), oneOf(d, 1, 1, 2)
		d.add(cut, done, float64(count), 1)
		outputs, inputs = append(outputs, core.Output{Buffer: cut, Pieces: count}), append(inputs, core.Input{Buffer: done, Count: count})
	}
	first.Gives = routeOf(core.ToEach, outputs...)
	d.add("", out, 1, 1).Takes = core.ListOf(inputs...)
}

// add appends a station that can do a little more than so many cycles in a unit of time.
func (d *draft) add(in, out string, cycles float64, machines int) *core.Station {
	s := &core.Station{
		Name: fmt.Sprint("S", len(d.stations)), Machines: machines, Gives: core.To(out),
		Time: d.between(0.8, 1) * float64(machines) / cycles, CV: oneOf(d, 0.1, 0.3, 0.5, 1),
	}
	if in != "" {
		s.Takes = core.ListOf(core.Input{Buffer: in})
	}
	if d.sometimes(0.5) {
		d.addFailure(s)
	}
	if d.people {
		d.addPeople(s)
	}
	d.stations = append(d.stations, s)
	return s
}

func (d *draft) addFailure(s *core.Station) {
	mtbf, downtime := d.between(10, 60), d.between(0.02, 0.08)
	stop := core.Stop{Time: distribution(d.t, core.Gamma, downtime*mtbf, oneOf(d, 0.5, 1)), MTBF: mtbf, Clock: d.people && d.sometimes(0.35)}
	if d.people && d.sometimes(0.3) {
		stop.Uptime = distribution(d.t, core.Weibull, mtbf, oneOf(d, 0.8, 1.5, 3))
	}
	d.addStop(s, stop, downtime)
}

// addPeople may give s operators, a second failure, breaks, times by product and a changeover between products.
func (d *draft) addPeople(s *core.Station) {
	if d.sometimes(0.3) {
		s.Operators, s.Manual = operators, oneOf(d, 0.15, 0.25, 0.5, 1)
		d.loads[operators] += s.Manual * float64(s.Machines)
	}
	if d.sometimes(0.2) {
		d.addFailure(s)
	}
	for _, every := range []float64{12, 48} {
		if d.sometimes(0.15) {
			d.addStop(s, core.Stop{Time: d.constant(every / 16), Every: every, Start: every * oneOf(d, 0, 0.25, 0.5)}, 0)
		}
	}
	if d.mix.Products == nil {
		return
	}
	if d.sometimes(0.4) {
		var times []core.ProductTime
		for _, p := range d.mix.Products {
			times = append(times, core.ProductTime{Product: p.Name, Time: s.Time * d.between(0.75, 1.25)})
		}
		s.Products = core.ListOf(times...)
	}
	if d.sometimes(0.2) {
		d.addStop(s, core.Stop{Time: d.constant(s.Time * d.between(0.1, 0.3)), Switch: true}, 0.08)
	}
}

// addStop gives s a stop, which may need the fitters for the given share of a machine's time.
func (d *draft) addStop(s *core.Station, stop core.Stop, share float64) {
	if d.people && share > 0 && d.sometimes(0.6) {
		stop.Crew = fitters
		d.loads[fitters] += share * float64(s.Machines)
	}
	s.Stops = Must(core.NewStops(append(s.Stops.List(), stop)...))(d.t)
}

func (d *draft) constant(time float64) core.Distribution {
	return distribution(d.t, core.Gamma, time, 0)
}

// drawMix draws none, one by chance, or a sequence of lots.
func (d *draft) drawMix() {
	if d.sometimes(0.35) {
		return
	}
	d.mix.Products = oneOf(d,
		[]core.Product{{Name: "A", Share: 0.7}, {Name: "B", Share: 0.3}},
		[]core.Product{{Name: "A", Share: 0.5}, {Name: "B", Share: 0.3}, {Name: "C", Share: 0.2}})
	if d.sometimes(0.5) {
		for _, p := range d.mix.Products {
			d.mix.Sequence = append(d.mix.Sequence, slices.Repeat([]string{p.Name}, 1+d.random.IntN(8))...)
		}
	}
}

// line completes the draft with its crews, its buffers and, if wanted, pallets.
func (d *draft) line(pallets bool) *core.Line {
	spec := core.Spec{Mix: d.mix}
	for _, s := range d.stations {
		spec.Stations = append(spec.Stations, *s)
	}
	for _, name := range []string{fitters, operators} {
		if load := d.loads[name]; load > 0 {
			spec.Crews = append(spec.Crews, core.Crew{Name: name, Members: int(math.Ceil(load / d.between(0.7, 1)))})
		}
	}
	bare := Must(spec.Line())(d.t)
	for _, name := range bare.BufferNames() {
		slots, transit := d.random.IntN(5), 0.0
		if slices.Contains(d.conveyors, name) {
			slots = max(slots, 1)
			transit = d.between(0.3, 0.8) * float64(slots)
		}
		spec.Buffers, spec.Transit = append(spec.Buffers, slots), append(spec.Transit, transit)
	}
	if pallets { // more than all of the machines on their way hold, so every batch can fill
		for _, i := range bare.MainPath() {
			spec.Pallets += spec.Stations[i].Machines * spec.Stations[i].BatchSize()
		}
		spec.Pallets += 1 + d.random.IntN(d.sections)
	}
	return Must(spec.Line())(d.t)
}
