package events

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/variate"
)

// A Beginning says how a shop begins. The zero value is an empty line at time 0, with new tools.
type Beginning struct {
	Time float64
	Made int64 // the good parts before, as changeovers and the mix count them; whole rounds of all batches

	// Random, unless nil, draws how near each machine is to its failures and changeovers.
	Random *rand.Rand

	// A tree begins with about these parts in its buffers, and with machines in cycles that have these times left.
	Levels []float64
	Cycles [][]float64

	// Any other line keeps its counts only if it makes its own parts, so its stations begin so much later.
	Delays []float64
}

// NewShop returns a shop with the given slots.
func (p *Plan) NewShop(slots []int, seeds *rand.PCG, room *variate.Scratch, from Beginning) *Shop {
	line := p.line
	s := &Shop{plan: p, now: from.Time, room: room, ended: -1, pallets: line.Pallets()}
	s.sums = sums{since: s.now, products: make([]float64, max(len(p.mix.Products), 1))}
	if s.pallets == 0 {
		s.pallets = -1
	}
	s.stations, s.machines = make([]station, line.Len()), make([]machine, 0, p.machines)
	for i := range s.stations {
		s.addStation(i, seeds)
	}
	for b := range line.NumBuffers() {
		const mostAtFirst = 256
		givers, transit := 0, line.Buffer(b).Transit
		for _, giver := range line.Buffer(b).Givers {
			givers += int(s.stations[giver].count)
		}
		s.buffers = append(s.buffers, buffer{
			parts: newQueue[part](min(slots[b]+2, mostAtFirst)), givers: newQueue[giver](givers),
			slots: slots[b], index: int32(b), conveyor: int32(len(s.tasks)), transit: transit,
		})
		if transit > 0 {
			s.buffers[b].arrivals = newQueue[arrival](min(slots[b]+2, mostAtFirst))
			s.tasks = append(s.tasks, task{kind: conveying, crew: noCrew, owner: int32(b)})
		}
	}
	for _, c := range line.Crews() {
		s.crews = append(s.crews, crew{free: c.Members, requests: newQueue[request](min(p.machines, 64))})
	}
	s.wire()
	s.addStoppers()
	s.calendar = newCalendar(len(s.tasks))
	s.instant = 1 + max(1e-13, 2*s.calendar.resolution())

	started := s.stock(from)
	for i := range s.stations {
		s.startStation(&s.stations[i], from, started[i])
	}
	s.startStoppers(from.Random)
	s.visitAll()
	return s
}

func (s *Shop) addStation(i int, seeds *rand.PCG) {
	st, count := &s.stations[i], s.plan.line.Station(i).Machines
	*st = station{stationPlan: s.plan.stations[i], idle: newQueue[int32](count), filling: -1, first: int32(len(s.machines)), count: int32(count)}
	own := rand.NewPCG(seeds.Uint64(), seeds.Uint64()) // so that a change to one station leaves the others' times as they were
	st.fates.Seed(own.Uint64(), own.Uint64())
	st.own, st.got = st.cycles[0].Start(own, s.room), make([]int, len(st.inputs))
	for _, cycle := range st.cycles[1:] {
		st.times = append(st.times, cycle.Start(own, s.room))
	}
	for _, stop := range st.stops() {
		if st.lengths = append(st.lengths, stop.time.Start(own, s.room), variate.Stream{}); stop.MTBF > 0 {
			st.lengths[len(st.lengths)-1] = stop.between.Start(own, s.room)
		}
	}
	st.drawGoodRun()
	for range count {
		m := machine{id: int32(len(s.machines)), since: s.now, product: noProduct}
		for n := 0; !st.whole && n < len(st.outputs); n++ {
			m.held = append(m.held, newQueue[part](min(st.batch*st.outputs[n].Count, 16)))
		}
		s.machines, s.tasks = append(s.machines, m), append(s.tasks, task{crew: noCrew, owner: m.id})
	}
}

// addStoppers adds the tasks of failures by the clock and of breaks.
func (s *Shop) addStoppers() {
	for i := range s.stations {
		st := &s.stations[i]
		st.clockTasks = int32(len(s.tasks))
		for m := range st.count {
			for n := range st.clocks {
				s.tasks = append(s.tasks, task{kind: wearing, crew: noCrew, owner: st.first + m, stop: uint8(n)})
			}
		}
		for n := range st.breaks {
			s.tasks = append(s.tasks, task{kind: awaitingBreak, crew: noCrew, owner: st.index, stop: uint8(n)})
		}
	}
}

// stock fills a tree's buffers and machines, and returns how many parts each station is then ahead of the exit.
// The counts are ones that an empty line could reach, since batches and changeovers that are out of step stay so.
func (s *Shop) stock(from Beginning) (started []int64) {
	line := s.plan.line
	started = make([]int64, line.Len())
	if from.Levels == nil {
		return started
	}
	onWay, reserve := line.Downstream(0), int64(0) // of pallets, for whole batches further up
	for i := range s.stations {
		if onWay[i] {
			reserve += int64(s.stations[i].batch - 1)
		}
	}
	passed, cycles := make([]int64, line.Len()), slices.Clone(from.Cycles)
	for i := range slices.Backward(s.stations) {
		batch, taken, most := int64(s.stations[i].batch), int64(0), int64(math.MaxInt64)
		if onWay[i] && s.pallets >= 0 {
			reserve -= batch - 1
			most = int64(s.pallets) - reserve
		}
		if i < len(s.buffers) {
			taken = started[line.Next(i)]
			passed[i] = max(min(taken+int64(math.Round(from.Levels[i])), most)/batch, (taken+batch-1)/batch) * batch
		}
		cycles[i] = cycles[i][:max(min(int64(len(cycles[i])), (most-passed[i])/batch), 0)]
		if started[i] = passed[i] + batch*int64(len(cycles[i])); i == 0 && s.pallets >= 0 && started[0] > int64(s.pallets) {
			return make([]int64, line.Len())
		}
	}
	if s.pallets >= 0 {
		s.pallets -= int(started[0])
	}
	for i := range s.stations {
		st := &s.stations[i]
		nth := func(n int64) part {
			var product uint8
			if s.sums.add(s.now, 1); s.plan.mix.Products != nil {
				product = s.plan.product(st, from.Made+n)
			}
			return newPart(s.now-float64(started[0]-n)/line.Capacity(), product, onWay[i])
		}
		if i < len(s.buffers) {
			s.stockBuffer(&s.buffers[i], started[line.Next(i)], passed[i], nth)
		}
		for n, left := range cycles[i] {
			m, first := &s.machines[st.first+int32(n)], passed[i]+int64(n*st.batch)
			m.part = nth(first)
			for k := 0; st.batch > 1 && k < st.batch; k++ {
				if m.parts = append(m.parts, m.part); k > 0 {
					m.parts[k] = nth(first + int64(k))
				}
			}
			m.product = m.part.product()
			s.begin(m, Busy, left, noCrew)
		}
	}
	return started
}

// stockBuffer puts in the parts of the given numbers. On a conveyor the last of them are still on their way.
func (s *Shop) stockBuffer(b *buffer, first, end int64, nth func(int64) part) {
	gap := max(s.plan.perPart[b.index]/s.plan.line.Capacity(), b.transit/float64(max(b.slots, 1)))
	for n := first; n < end; n++ {
		b.parts.push(nth(n))
		if b.area -= s.now; b.transit > 0 {
			b.arrivals.push(arrival{time: s.now + max(b.transit-float64(float64(end-n)*gap), 0)})
		}
	}
	if b.transit > 0 {
		s.awaitFirst(b)
	}
}

func (s *Shop) startStation(st *station, from Beginning, started int64) {
	station := s.plan.line.Station(int(st.index))
	batch, lead := int64(st.batch), int64(0)
	made := int64(float64(from.Made)/s.plan.line.Yield(int(st.index))) + started
	st.started = from.Made + started
	// Where times vary, parallel machines drift apart in their changeovers without end, though far more slowly than a warm-up lasts.
	drifts := from.Random != nil && st.changeovers != nil && (station.CV > 0 || slices.ContainsFunc(station.AllStops(), func(stop core.Stop) bool { return stop.MTBF > 0 }))
	var random *rand.Rand
	if from.Random != nil {
		random = rand.New(rand.NewPCG(from.Random.Uint64(), 0))
	}
	for n := range st.count {
		m := &s.machines[st.first+n]
		if m.made = (made/batch+int64(st.count-1-n))/int64(st.count)*batch - lead; drifts && n < st.count-1 {
			lead = random.Int64N(min(made/batch/int64(st.count), 1<<20)+1) * batch
			m.made += lead
		}
		for k := range st.failures {
			f := &st.failures[k]
			if m.until = append(m.until, s.firstUptime(st, f, random)); f.IsRegular() && station.CV == 0 {
				m.until[k] = f.MTBF - math.Mod(float64(m.made/batch)*station.Time, f.MTBF)
			}
		}
		switch {
		case s.tasks[m.id].status != done:
		case from.Delays != nil && from.Delays[st.index] > 0:
			m.stage = heldBack
			s.begin(m, Starved, from.Delays[st.index], noCrew)
		default:
			st.idle.add(m.id)
		}
	}
}

func (s *Shop) firstUptime(st *station, stop *stopPlan, random *rand.Rand) float64 {
	if random == nil || stop.Uptime.IsZero() {
		return s.between(st, stop)
	}
	return variate.Remainder(stop.Uptime, random)
}

func (s *Shop) startStoppers(random *rand.Rand) {
	age := 0.0 // of the failures that keep step
	if random != nil {
		age = random.Float64() * 1e9 / s.plan.line.Capacity()
	}
	for id := range int32(len(s.tasks)) {
		switch t := &s.tasks[id]; t.kind {
		case wearing:
			m := &s.machines[t.owner]
			stop := &m.station.clocks[t.stop]
			if past := math.Mod(age, stop.MTBF+stop.Time.Mean()); stop.IsRegular() && past < stop.MTBF {
				s.setClock(id, wearing, stop.MTBF-past, noCrew)
			} else if stop.IsRegular() {
				s.interrupt(m, 1)
				s.setClock(id, mending, stop.MTBF+stop.Time.Mean()-past, stop.crew)
			} else if random != nil && random.Float64()*(stop.MTBF+stop.Time.Mean()) > stop.MTBF {
				s.interrupt(m, 1)
				s.setClock(id, mending, variate.Remainder(stop.Time, random), stop.crew)
			} else {
				s.setClock(id, wearing, s.firstUptime(m.station, stop, random), noCrew)
			}
		case awaitingBreak:
			// A shop that begins at random is long past the first break, wherever that lies.
			stop := &s.stations[t.owner].breaks[t.stop]
			if t.left = math.Ceil((s.now - stop.Start - stop.Time.Mean()) / stop.Every); random == nil && stop.Start < stop.Every {
				t.left = max(t.left, 0)
			}
			s.schedule(id, max(stop.Start+float64(t.left*stop.Every), s.now))
		}
	}
}
