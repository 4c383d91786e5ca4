package plant

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"
	"github.com/starline-lab/starline/core/spell"
)

// unit returns that of the cycle time or the rate: as the title spells it, or as the first cell shows it.
func (t *table) unit() string {
	for _, c := range []*column{cycleTime, rate} {
		p, ok := t.places[c]
		switch text := p.text[strings.LastIndex(p.text, "/")+1:]; {
		case !ok || !t.has(c):
		case p.unit.Seconds > 0 && (figure.Seconds(text) == 0 || strings.Contains(text, ":")):
			return figure.UnitName(p.unit.Seconds)
		case text != "" && (c != rate || text != "cycles"):
			return text
		default:
			_, own := figure.Roughly(t.records[0].cell(c))
			return figure.UnitName(own.Seconds)
		}
	}
	return ""
}

func (r *reader) index(stations []core.Station) {
	r.stationsByName = map[string][]int{}
	for i, s := range stations {
		if s.Name != "" {
			r.stationsByName[s.Name] = append(r.stationsByName[s.Name], i)
		}
	}
}

// station returns the one that an item of a column names, or numbers from 1.
func (r *record) station(c *column, i item, count int) int {
	found := r.stationsByName[i.name]
	number, _ := strconv.Atoi(strings.TrimPrefix(i.name, "#"))
	switch {
	case len(found) == 1 && (i.quoted || !strings.HasPrefix(i.name, "#")):
		return found[0]
	case number >= 1 && number <= count && !i.quoted:
		return number - 1
	case found != nil:
		r.faultf(c, "several stations are called %s; give its number from 1, as in #%d", sheet.Quote(i.name), found[0]+1)
	default:
		r.faultf(c, "no station is called %s%s", sheet.Quote(i.name), spell.Suggest(i.name, slices.Collect(maps.Keys(r.stationsByName))))
	}
	return 0
}

func (r *reader) readStations(spec *core.Spec, t *table) {
	for _, row := range t.records {
		spec.Stations = append(spec.Stations, core.Station{Name: row.name(station)})
	}
	r.index(spec.Stations)
	for i, row := range t.records {
		s := &spec.Stations[i]
		if summary.MatchString(row.cell(station).Text) || row.cell(cycleTime).SumsUp {
			row.faultf(station, "the row seems to sum up others; remove it or, if it is a station, put its name in quotes")
		}
		s.Machines, s.Batch = row.field(machines).count(1), row.field(batch).count(1)
		s.Scrap, s.Rework = row.field(scrap).share(), row.field(rework).share()
		row.readCycle(s, i)
		row.readFailures(s, i)
		row.readRoutes(s, len(t.records))
		if s.Operators, s.Manual = row.name(operators), row.field(manual).share(); row.has(manual) && s.Manual != 1 {
			if row.need(operators, "a manual share"); s.Manual == 0 {
				row.field(manual).want("a share above 0; a station that needs nobody has no crew")
			}
		}
		r.Carry(row.cell(warnings).Text)
	}
}

// readTime reads the cycle time, and reports whether it leaves the cv open.
func (r *record) readTime(s *core.Station) (usesCV bool) {
	if r.isList(cycleTime) {
		var times []core.ProductTime
		for _, i := range r.list(cycleTime) {
			mean, work := r.valueOf(cycleTime, i).spread()
			times = append(times, core.ProductTime{Product: i.name, Time: mean, Work: work})
		}
		s.Products, usesCV = core.ListOf(times...), slices.ContainsFunc(times, func(t core.ProductTime) bool { return t.Work.IsZero() })
	} else if s.Time, s.Work = r.field(cycleTime).spread(); r.has(cycleTime) && s.Time == 0 {
		r.field(cycleTime).want("a positive time")
	} else if usesCV = s.Work.IsZero(); s.Batch > 1 && r.table.places[cycleTime].unit.OfParts {
		r.faultf(cycleTime, "give the time of a whole cycle, and not that of a part")
	}
	return usesCV
}

func (r *record) readCycle(s *core.Station, index int) {
	usesCV := r.readTime(s)
	if !r.has(rate) {
		r.need(cycleTime, "a station")
	} else if q := r.field(rate).number(figure.RateUnit); q.Value > 0 {
		if s.Rate = q.Value / r.field(rate).inUnit(figure.Quantity{Value: 1, Unit: q.Unit}); !strings.HasPrefix(q.Unit.Text, "cycles") {
			s.Rate /= float64(s.BatchSize())
		}
	}
	switch s.CV = r.field(cv).share(); {
	case s.Time > 0 && r.has(rate) && math.Abs(s.Rate*s.Time-1) > 1e-12:
		r.faultf(rate, "it differs from the cycle time; keep one of the two")
	case !s.Work.IsZero() && r.has(cv) && math.Abs(s.CV-s.Work.CV()) > 0.006:
		r.faultf(cv, "the distribution has a cv of %.3g; leave this blank", s.Work.CV())
	case usesCV && (!r.has(cv) || remarks.IsMarked(r.cell(assumed).Text, "cv", s.CV)):
		if r.AssumedCV = append(r.AssumedCV, index); r.options.CV != nil {
			s.CV = *r.options.CV
		} else if !r.has(cv) {
			s.CV = 1
		}
	case !r.has(cv):
		s.CV = 1
	}
}

func (r *record) readFailures(s *core.Station, index int) {
	if figure.IsUnlimited(r.cell(mtbf).Text) {
		return
	}
	s.MTBF, s.Uptime = r.field(mtbf).spread()
	switch s.MTTR, s.Repair = r.field(mttr).spread(); {
	case s.MTBF > 0:
		r.need(mttr, "a station with an MTBF")
	case s.MTTR > 0:
		r.faultf(mtbf, "a station with an MTTR needs a positive MTBF")
	}
	if remarks.IsMarked(r.cell(assumed).Text, "mttr", s.MTTR) {
		r.AssumedRepairs = append(r.AssumedRepairs, index)
	}
}

func (r *record) readRoutes(s *core.Station, stations int) {
	if r.has(feeds) {
		if s.Feeds = r.station(feeds, nameIn(r.shown(feeds).Text), stations); s.Feeds == 0 {
			r.field(feeds).want("a later station")
		}
	}
	var inputs []core.Input
	for _, i := range r.list(takes) {
		if inputs = append(inputs, core.Input{Buffer: i.name}); i.value != "" {
			inputs[len(inputs)-1].Count = r.valueOf(takes, i).count(1)
		}
	}
	s.Takes = core.ListOf(inputs...)

	c, items := gives, r.list(gives)
	switch {
	case r.isList(pieces) && items != nil:
		r.faultf(gives, "the pieces have their buffers already; leave this blank")
	case r.isList(pieces):
		c, items, s.Gives.Rule = pieces, r.list(pieces), core.ToEach
	case len(items) > 1 && !slices.ContainsFunc(items, func(i item) bool { return i.value != "" }):
		s.Gives.Rule = core.ByRoom
	}
	if c == gives {
		s.Pieces = r.field(pieces).count(1)
	}
	outputs := make([]core.Output, len(items))
	for n, i := range items {
		switch outputs[n] = (core.Output{Buffer: i.name, Share: 1}); {
		case c == pieces:
			outputs[n].Pieces = r.valueOf(c, i).count(1)
		case s.Gives.Rule == core.ByChance && (len(items) > 1 || i.value != ""):
			outputs[n].Share = r.valueOf(c, i).share()
		}
		if i.is(out) {
			outputs[n].Buffer = ""
		}
	}
	s.Gives.Outputs = core.ListOf(outputs...)
}
