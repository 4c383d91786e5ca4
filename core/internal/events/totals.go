package events

import "github.com/starline-lab/starline/core"

// sums are a shop's own, since they were last taken.
type sums struct {
	since    float64
	output   int64 // at that time
	parts    int   // in the line
	area     float64
	sojourn  float64
	products []float64
}

// add counts parts that come into being or, if negative, cease to be.
func (s *sums) add(now float64, parts int) {
	s.parts, s.area = s.parts+parts, s.area-float64(float64(parts)*now)
}

// Totals are sums over replications, of times or of counts.
type Totals struct {
	Time, Output  float64
	Stations      [][Activities]float64 // over their machines
	Levels, Crews []float64             // over their parts, and their members
	Products      []float64
	WIP, Sojourn  float64
}

// NewTotals returns zeros for a line.
func NewTotals(line *core.Line) Totals {
	return Totals{
		Stations: make([][Activities]float64, line.Len()), Levels: make([]float64, line.NumBuffers()),
		Crews: make([]float64, len(line.Crews())), Products: make([]float64, len(line.Mix().Products)),
	}
}

// Add adds other's sums.
func (t *Totals) Add(other Totals) {
	add := func(sums, more []float64) {
		for i, x := range more {
			sums[i] += x
		}
	}
	for i := range t.Stations {
		add(t.Stations[i][:], other.Stations[i][:])
	}
	add(t.Levels, other.Levels)
	add(t.Crews, other.Crews)
	add(t.Products, other.Products)
	t.Time, t.Output, t.WIP, t.Sojourn = t.Time+other.Time, t.Output+other.Output, t.WIP+other.WIP, t.Sojourn+other.Sojourn
}

// Take adds the shop's sums to t, and begins them anew.
func (s *Shop) Take(t *Totals) {
	// An area is complete once those who are still there have left, and they then come again.
	take := func(area *float64, present int) (sum float64) {
		sum, *area = max(*area+float64(float64(present)*s.now), 0), -float64(present)*s.now
		return sum
	}
	for i := range s.machines {
		s.spend(&s.machines[i], s.machines[i].shown)
	}
	for i := range s.stations {
		st := &s.stations[i]
		// Failures that were drawn with the work have the share of its time that they have of all draws.
		work, down := st.own.Work*st.own.Scale(), st.own.Down*st.own.Scale()
		for n := range st.times {
			work, down = work+float64(st.times[n].Work*st.times[n].Scale()), down+float64(st.times[n].Down*st.times[n].Scale())
		}
		if down > 0 {
			st.spent[Busy], st.spent[Down] = st.spent[Busy]*work/(work+down), st.spent[Down]+st.spent[Busy]*down/(work+down)
		}
		for activity, time := range st.spent {
			t.Stations[i][activity] += time
		}
		st.spent = [Activities]float64{}
	}
	for b := range s.buffers {
		t.Levels[b] += take(&s.buffers[b].area, s.buffers[b].parts.count)
	}
	for c, crew := range s.plan.line.Crews() {
		t.Crews[c] += take(&s.crews[c].area, crew.Members-s.crews[c].free)
	}
	for n := range t.Products {
		t.Products[n] += s.sums.products[n]
	}
	clear(s.sums.products)
	t.Time, t.Output = t.Time+s.now-s.sums.since, t.Output+float64(s.output-s.sums.output)
	t.WIP, t.Sojourn = t.WIP+take(&s.sums.area, s.sums.parts), t.Sojourn+s.sums.sojourn
	s.sums.since, s.sums.output, s.sums.sojourn = s.now, s.output, 0
}

// Leads fills in how many good parts each station's work is ahead of the exit, by the parts in between.
func (s *Shop) Leads(leads []float64) {
	loaded := make([]float64, len(leads)) // the same for the parts that it has taken
	for _, i := range s.plan.order {
		st, time := &s.stations[i], s.plan.line.Station(i).Time
		holds, unfinished, passed := 0.0, 0.0, 0.0
		for id := st.first; id < st.first+st.count; id++ {
			switch m := &s.machines[id]; {
			case m.doing == Starved:
				holds, unfinished = holds+float64(len(m.parts)), unfinished+float64(len(m.parts))
			case m.doing == Blocked:
				holds += float64(min(max(m.pending, 1), st.batch))
			default:
				holds, unfinished = holds+float64(st.batch), unfinished+float64(float64(st.batch)*min((s.timeLeft(id)+m.manual+m.auto)/time, 1))
			}
		}
		for _, link := range st.outputs {
			if link.Buffer == core.Exit || link.Returns {
				continue
			}
			b, share := &s.buffers[link.Buffer], link.Share
			if st.rule != core.ByChance {
				share = 1 / float64(len(st.outputs))
			}
			passed += float64(share * (float64(float64(b.parts.count)*s.plan.perPart[link.Buffer]) + loaded[b.takers[0].index]))
		}
		yield := min(s.plan.line.Yield(i), 1) // a part on a side route is still one
		loaded[i], leads[i] = passed+float64(holds*yield), passed+float64((holds-unfinished)*yield)
	}
}
