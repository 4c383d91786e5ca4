package linefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/core"
)

func (r *reader) blank(column role) bool {
	return !slices.ContainsFunc(r.values[column], func(q quantity) bool { return !q.absent })
}

func (r *reader) buildLine() error {
	pace := cycleTime
	if r.columns[cycleTime] == nil || r.columns[rate] != nil && r.blank(cycleTime) {
		pace = rate
	}
	k, err := r.findClock(pace)
	if err != nil {
		return err
	}
	if c := r.columns[cv]; c != nil && !slices.Contains([]string{"", "%", "-", "–", "1", "cv"}, c.unit) {
		return c.fault(r.header.row, "a cv has no unit, got %s", quote(c.unit))
	}
	stations := make([]core.Station, len(r.stations))
	for i := range stations {
		if stations[i], err = r.station(i, pace, k); err != nil {
			return err
		}
	}
	if r.file.Line, err = core.NewLine(stations); err != nil {
		return err
	}
	r.file.Line = r.file.Line.WithTimeUnit(k.name)

	r.noteDefault(machines, "one machine at each station", "one machine")
	r.noteDefault(cv, "cv = 1 (exponential times), which overstates the need for buffers if times are steady", "cv = 1")
	if r.blank(mtbf) {
		r.file.Assumptions = append(r.file.Assumptions, "no breakdowns")
	}
	if c := r.columns[name]; c != nil && slices.ContainsFunc(stations, func(s core.Station) bool { return s.Name != "" }) {
		if i := slices.IndexFunc(stations, func(s core.Station) bool { return s.Name == "" }); i >= 0 {
			r.warn("row %d has no name, and was read as a station", r.stations[i].number)
		}
	}
	return nil
}

// noteDefault reports a column that is missing, or the first gap in it.
func (r *reader) noteDefault(column role, everywhere, here string) {
	if r.blank(column) {
		r.file.Assumptions = append(r.file.Assumptions, everywhere)
	} else if i := slices.IndexFunc(r.values[column], func(q quantity) bool { return q.absent }); i >= 0 {
		r.warn("column %s has blanks, first in row %d; they were read as %s", quote(r.columns[column].title), r.stations[i].number, here)
	}
}

func (r *reader) station(i int, pace role, k *clock) (s core.Station, err error) {
	row := r.stations[i]
	value := func(column role) quantity { return r.values[column][i] }
	fault := func(column role, want string) error {
		return r.columns[column].fault(row, "got %s, want %s", quote(row.text(r.columns[column].index)), want)
	}
	s = core.Station{Machines: 1, CV: 1}
	if c := r.columns[name]; c != nil {
		s.Name = norm.NFC.String(strings.Join(strings.Fields(row.text(c.index)), " "))
	}

	perUnit := value(rate).value / k.convert(rate, quantity{value: 1})
	switch {
	case value(pace).absent && value(rate).absent:
		return s, r.columns[pace].fault(row, "the station's time or rate is missing")
	case !value(cycleTime).absent:
		if s.Time = k.convert(cycleTime, value(cycleTime)); !(s.Time > 0) {
			return s, fault(cycleTime, "a positive time")
		}
		if !value(rate).absent && math.Abs(perUnit*s.Time-1) > 0.02 {
			return s, fault(rate, fmt.Sprintf("the rate of one machine with the cycle time in column %s; keep one of the two", columnLetter(r.columns[cycleTime].index)))
		}
	default:
		if s.Rate = perUnit; !(s.Rate > 0) {
			return s, fault(rate, "a positive rate")
		}
	}
	if q := value(machines); !q.absent {
		if s.Machines = int(q.value); float64(s.Machines) != q.value || q.value < 1 || q.value > core.MaxMachines {
			return s, fault(machines, fmt.Sprintf("a whole number of machines from 1 to %d", core.MaxMachines))
		}
	}
	if q := value(cv); !q.absent {
		if s.CV = q.value; r.columns[cv].unit == "%" && !q.percent {
			s.CV /= 100
		}
		if s.CV < 0 || s.CV > core.MaxCV {
			return s, fault(cv, "a cv from 0 to 10; write 20% or 0.2 for twenty percent")
		}
	}

	s.MTBF, s.MTTR = k.convert(mtbf, value(mtbf)), k.convert(mttr, value(mttr))
	switch {
	case s.MTBF < 0, s.MTBF == 0 && s.MTTR > 0 && !value(mtbf).absent:
		return s, fault(mtbf, "a positive time, or a blank for no failures")
	case s.MTTR < 0:
		return s, fault(mttr, "a time that is not negative")
	case s.MTBF > 0 && value(mttr).absent:
		return s, r.unpaired(row, mtbf, mttr, "the station has an MTBF but no MTTR")
	case s.MTTR > 0 && value(mtbf).absent:
		return s, r.unpaired(row, mttr, mtbf, "the station has an MTTR but no MTBF")
	}
	return s, r.checkRange(row, s, pace)
}

// unpaired blames the missing one of two columns if the file has it, or else the other.
func (r *reader) unpaired(row row, present, missing role, cause string) error {
	if r.columns[missing] != nil {
		present = missing
	}
	return r.columns[present].fault(row, "%s; give both or neither", cause)
}

// checkRange puts what core finds wrong with a station at its cell.
func (r *reader) checkRange(row row, s core.Station, pace role) error {
	_, err := core.NewLine([]core.Station{s, s})
	var fault *core.ParamError
	if !errors.As(err, &fault) {
		return err
	}
	blamed, ok := map[string]role{"mtbf": mtbf, "mttr": mttr}[fault.Param]
	if !ok {
		blamed = pace
	}
	cause := fault.Cause.Error()
	return r.columns[blamed].fault(row, "%s", cause[strings.LastIndex(cause, "got "):])
}

func (r *reader) readBuffers() (err error) {
	column, rows, outside := bufferAfter, r.stations[:len(r.stations)-1], len(r.stations)-1
	if r.columns[bufferBefore] != nil {
		column, rows, outside = bufferBefore, r.stations[1:], 0
	}
	if r.blank(column) {
		return nil
	}
	c, values := r.columns[column], r.values[column]
	if unit := c.unit; Seconds(unit) > 0 || slices.Contains([]string{"m", "cm", "mm", "ft", "%"}, unit) {
		return c.fault(r.header.row, "a buffer is counted in parts, not in %s", quote(unit))
	}
	if !countUnit.MatchString(c.unit) {
		r.warn("column %s (%s) was read as a number of parts", columnLetter(c.index), quote(c.title))
	}
	if values[outside].value != 0 {
		if column == bufferAfter && values[0].value == 0 {
			return c.fault(r.stations[outside], "the last station has a buffer and the first has none; if each buffer comes before its station, name the column \"Buffer before\"")
		}
		r.warn("row %d: the buffer at the end of the line lies outside it, and was left out", r.stations[outside].number)
	}
	var buffers []int
	for i, q := range slices.Delete(slices.Clone(values), outside, outside+1) {
		if q.absent {
			return c.fault(rows[i], "the buffer is missing; write 0 for none, or leave the whole column empty")
		}
		if q.value != math.Trunc(q.value) || q.value < 0 || q.value > core.MaxSlots {
			return c.fault(rows[i], "got %s, want a whole number of slots that is not negative", quote(rows[i].text(c.index)))
		}
		buffers = append(buffers, int(q.value))
	}
	r.file.Line, err = r.file.Line.WithBuffers(buffers)
	return err
}
