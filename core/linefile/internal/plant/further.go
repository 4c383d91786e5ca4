package plant

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/spell"
)

// readSettings finds the line's unit, which is otherwise the given one, and then reads the samples in it.
func (r *reader) readSettings(spec *core.Spec, unit string) {
	seen := map[string]bool{}
	for _, row := range r.tables[settingsForm.name].rows() {
		switch name := strings.ToLower(row.name(setting)); {
		case seen[name]:
			row.faultf(setting, "it is given twice")
		case name == "pallets":
			spec.Pallets, seen[name] = row.field(value).count(1), true
		case name == "unit":
			unit, seen[name] = cmp.Or(row.name(value), unit), true
		default:
			row.field(setting).want("Pallets or Unit")
		}
	}
	spec.TimeUnit, r.unit, r.samples = unit, unit, map[string][]float64{}
	for _, t := range r.tables {
		for _, p := range t.places {
			r.unitsDiffer = r.unitsDiffer || p.unit.Seconds > 0 && p.unit.Seconds != figure.Seconds(unit)
		}
	}
	for _, row := range r.tables[samplesForm.name].rows() {
		row.need(set, "a sample")
		row.need(sample, "a sample")
		r.samples[row.name(set)] = append(r.samples[row.name(set)], row.field(sample).time())
	}
}

// readPeople reads the crews and the products.
func (r *reader) readPeople(spec *core.Spec) {
	for _, row := range r.tables[crewsForm.name].rows() {
		row.need(crew, "a crew")
		row.need(members, "a crew")
		spec.Crews = append(spec.Crews, core.Crew{Name: row.name(crew), Members: row.field(members).count(1)})
	}
	for _, row := range r.tables[stationsForm.name].rows() {
		row.crew(operators, spec.Crews)
	}
	products := r.tables[productsForm.name]
	inLots := products.has(lot)
	for _, row := range products.rows() {
		switch row.need(product, "a product"); {
		case inLots && row.has(share):
			row.faultf(share, "products come in lots or by chance; keep one of the two columns")
		case inLots:
			row.need(lot, "a product")
			spec.Mix.Sequence = append(spec.Mix.Sequence, slices.Repeat([]string{row.name(product)}, max(min(row.field(lot).count(1), core.MaxSequence+1-len(spec.Mix.Sequence)), 0))...)
		default:
			row.need(share, "a product")
			spec.Mix.Products = append(spec.Mix.Products, core.Product{Name: row.name(product), Share: row.field(share).share()})
		}
	}
}

// crew returns the name of the one in a column, or "".
func (r *record) crew(c *column, crews []core.Crew) string {
	names := []string{""}
	for _, known := range crews {
		names = append(names, known.Name)
	}
	if !slices.Contains(names, r.name(c)) {
		r.faultf(c, "there is no crew %s%s", sheet.Quote(r.name(c)), cmp.Or(spell.Suggest(r.name(c), names[1:]), "; list it in a table Crews, with the columns Crew and Members"))
	}
	return r.name(c)
}

// stopColumns are those that each kind of stop needs, and that no other may have.
var stopColumns = map[string]*column{failure: between, clockFailure: between, changeover: parts, productSwitch: duration, rest: every}

func (r *reader) readStops(spec *core.Spec) {
	for _, row := range r.tables[stopsForm.name].rows() {
		stop := row.stop(spec.Crews)
		row.need(stopped, "a stop")
		for _, i := range row.stations(len(spec.Stations)) {
			if r.err != nil {
				return
			}
			var err error
			if spec.Stations[i].Stops, err = core.NewStops(append(spec.Stations[i].Stops.List(), stop)...); err != nil {
				row.faultf(stopped, "%v", err)
			} else if stop.Switch && spec.Mix.Products == nil && spec.Mix.Sequence == nil {
				row.faultf(kind, "a switch comes between products, so it needs a table Products")
			}
		}
	}
}

// stations returns those that a row of a further table names.
func (r *record) stations(count int) (stations []int) {
	for _, i := range r.list(stopped) {
		if !i.is(all) {
			stations = append(stations, r.station(stopped, i, count))
		}
		for n := 0; n < count && i.is(all); n++ {
			stations = append(stations, n)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(stations)))
}

func (r *record) stop(crews []core.Crew) core.Stop {
	word := strings.ToLower(r.name(kind))
	if stopColumns[word] == nil {
		r.faultf(kind, "got %s under \"Kind\", want %s", sheet.Quote(r.name(kind)), strings.ReplaceAll(kind.about, "`", ""))
		return core.Stop{}
	}
	r.need(duration, "a stop")
	r.need(stopColumns[word], "a "+word)
	for _, c := range []*column{between, parts, every, start} {
		if r.has(c) && c != stopColumns[word] && (c != start || word != rest) {
			r.faultf(c, "a %s has none", word)
		}
	}
	stop := core.Stop{
		Clock: word == clockFailure, Switch: word == productSwitch, Crew: r.crew(helpers, crews),
		Parts: r.field(parts).count(1), Every: r.field(every).time(), Start: r.field(start).time(),
	}
	stop.MTBF, stop.Uptime = r.field(between).spread()
	mean, time := r.field(duration).spread()
	if stop.Time = cmp.Or(time, usualTime(stop, mean)); stop.Time.IsZero() {
		r.field(duration).want("a positive time")
	} else if stop.MTBF == 0 && stop.Every == 0 && stop.Parts == 0 && !stop.Switch {
		r.field(stopColumns[word]).want("a positive time")
	}
	if fault := new(core.ParamError); errors.As(stop.Check(), &fault) {
		r.faultf(stopsForm.blamed(fault.Param), "%v", fault.Cause)
	}
	return stop
}

// usualTime returns what a plain number means for a stop, or zero if it is no time.
func usualTime(stop core.Stop, mean float64) core.Distribution {
	time, _ := core.NewDistribution(core.Gamma, mean, min(math.Ceil(stop.MTBF), 1))
	return time
}
