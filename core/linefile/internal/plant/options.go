package plant

import (
	"errors"
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// ofStations are the columns of an option that change its stations.
var ofStations = []*column{cycleTime, machines, cv, mtbf, mttr, scrap, batch, rework, manual}

// readOptions joins the rows of the same name into one option, at the sum of their costs.
func (r *reader) readOptions(line *core.Line) (options []core.Option) {
	for _, row := range r.tables[optionsForm.name].rows() {
		row.need(option, "an option")
		n := slices.IndexFunc(options, func(o core.Option) bool { return o.Name == row.name(option) })
		if n < 0 {
			row.need(price, "an option")
			n, options = len(options), append(options, core.Option{Name: row.name(option), Line: line})
		}
		o := &options[n]
		spec, before := o.Line.Spec(), len(o.Sets)
		o.Cost, o.Sets = o.Cost+row.field(price).amount(), append(o.Sets, row.change(&spec)...)
		if len(o.Sets) == before {
			row.faultf(option, "the row changes nothing; fill in what is to be different")
		} else if len(slices.Compact(slices.Sorted(slices.Values(o.Sets)))) < len(o.Sets) {
			row.faultf(option, "an earlier row of this name sets the same thing; give each option a name of its own")
		}
		if r.err != nil {
			return nil
		}
		var err error
		if o.Line, err = spec.Line(); err == nil {
			err = line.CheckOptions(options)
		}
		if fault := new(core.ParamError); errors.As(err, &fault) {
			row.faultf(optionsForm.blamed(fault.Param), "with %s, %s", sheet.Quote(o.Name), causeOf(fault, spec, func(int) {}, func(int) {}))
			return nil
		}
	}
	return options
}

// change lays a row over a line, and returns what it sets.
func (r *record) change(spec *core.Spec) (sets []string) {
	changed := slices.DeleteFunc(slices.Clone(ofStations), func(c *column) bool { return !r.has(c) })
	if len(changed) > 0 {
		r.need(stopped, "a change of "+changed[0].title)
	} else if r.has(stopped) {
		r.faultf(stopped, "the row changes nothing at a station")
	}
	for _, i := range r.stations(len(spec.Stations)) {
		for _, c := range changed {
			r.changeStation(c, &spec.Stations[i])
			sets = append(sets, fmt.Sprint(i, c.title))
		}
	}
	if r.has(crew) || r.has(members) {
		r.need(crew, "a change of members")
		r.need(members, "a change of a crew")
		if c := slices.IndexFunc(spec.Crews, func(c core.Crew) bool { return c.Name == r.crew(crew, spec.Crews) }); c >= 0 {
			spec.Crews[c].Members = r.field(members).count(1)
		}
		sets = append(sets, "crew "+r.crew(crew, spec.Crews))
	}
	if r.has(pallets) {
		spec.Pallets, sets = r.field(pallets).count(1), append(sets, pallets.title)
	}
	return sets
}

func (r *record) changeStation(c *column, s *core.Station) {
	switch f := r.field(c); c {
	case cycleTime:
		s.Rate, s.Time, s.Work, s.Products = 0, 0, core.Distribution{}, core.List[core.ProductTime]{}
		r.readTime(s)
	case machines:
		s.Machines = f.count(1)
	case cv:
		if s.CV = f.share(); !s.Work.IsZero() {
			r.faultf(c, "the station's time is a distribution, so give a new one under %q", cycleTime.title)
		}
	case mtbf:
		if s.MTTR == 0 {
			r.need(mttr, "a station with an MTBF")
		}
		if s.MTBF, s.Uptime = f.spread(); s.MTBF == 0 {
			f.want("a positive time")
		}
	case mttr:
		if s.MTTR, s.Repair = f.spread(); s.MTBF == 0 {
			r.faultf(c, "the station has no MTBF of its own; an option cannot change the table Stops")
		}
	case scrap:
		s.Scrap = f.share()
	case batch:
		s.Batch = f.count(1)
	case rework:
		s.Rework = f.share()
	case manual:
		if s.Manual = f.share(); s.Operators == "" {
			r.faultf(c, "the station has no operator crew")
		} else if s.Manual == 0 {
			s.Operators = ""
		}
	}
}
