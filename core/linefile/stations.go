package linefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
)

// A draft is a station while it is read.
type draft struct {
	*reader
	core.Station
	index   int
	spreads map[*column]core.Distribution // of its stops
}

func (d *draft) value(role role) quantity { return d.column(role).at(d.index) }

// timeIn returns the station's time in a column, in the line's unit.
func (d *draft) timeIn(role role) float64 { return d.clock.time(d.column(role), d.value(role)) }

func (d *draft) faultIn(c *column, format string, args ...any) error {
	return c.fault(d.stations[d.index].At(c.index), format, args...)
}

// want returns the error for a value that is out of range.
func (d *draft) want(c *column, what string) error {
	return d.faultIn(c, "got %s, want %s", quote(d.stations[d.index].Text(c.index)), what)
}

// whole returns a count from 1 to most, or 0 if it is absent.
func (d *draft) whole(role role, most int, noun string) (int, error) {
	q := d.value(role)
	if !q.absent && (q.value != math.Trunc(q.value) || q.value < 1 || q.value > float64(most)) {
		return 0, d.want(d.column(role), fmt.Sprintf("a whole number of %s from 1 to %d", noun, most))
	}
	return int(q.value), nil
}

func (r *reader) buildLine() (err error) {
	stations := make([]core.Station, len(r.stations))
	for i, s := range r.stations {
		d := &draft{reader: r, Station: core.Station{Name: r.nameOf(s.Row)}, index: i}
		for _, step := range []func() error{d.readCounts, d.readPace, d.readSpread, d.readStopSpreads, d.readStops, d.readScrap, d.checkRange} {
			if err := step(); err != nil {
				return err
			}
		}
		d.Feeds = s.feeds
		stations[i] = d.Station
	}
	if err := r.readTransit(stations); err != nil {
		return err
	}
	if r.file.Line, err = core.NewLine(stations); err != nil {
		return err
	}
	r.file.Line = r.file.Line.WithTimeUnit(r.clock.name)
	r.reportDefaults()
	return nil
}

func (d *draft) readCounts() (err error) {
	if d.Machines, err = d.whole(machines, core.MaxMachines, "machines"); err == nil {
		d.Batch, err = d.whole(batch, core.MaxBatch, "parts")
	}
	return err
}

func (d *draft) readPace() error {
	time, speed := d.value(cycleTime), d.value(rate)
	if !speed.absent {
		if d.Rate = d.clock.rate(d.column(rate), speed); !(d.Rate > 0) {
			return d.want(d.column(rate), "a positive rate")
		}
		if d.Batch > 1 && !speed.unit.ofCycles && !d.column(rate).unit.ofCycles {
			d.Rate /= float64(d.Batch)
			d.convert("the rate counts parts, not cycles")
		}
	}
	if time.absent && speed.absent && (d.value(minTime).absent || d.value(maxTime).absent) {
		return d.faultIn(d.pace, "the station's time or rate is missing")
	} else if time.absent {
		return nil
	}
	if d.Time = d.timeIn(cycleTime) * d.partsTimed(); !(d.Time > 0) && time.shape == single {
		return d.want(d.column(cycleTime), "a positive time")
	}
	if !speed.absent && math.Abs(d.Rate*d.Time-1) > 0.02 {
		return d.want(d.column(rate), fmt.Sprintf("the rate of one machine with the cycle time in %s; keep one of the two", d.column(cycleTime).place))
	}
	d.Rate = 0
	return nil
}

// partsTimed returns what turns the file's times into those of a cycle: the batch, if they are per part.
func (d *draft) partsTimed() float64 {
	if d.Batch > 1 && d.pace.role != rate && (d.pace.unit.ofParts || d.pace.at(d.index).unit.ofParts) {
		d.convert("a cycle takes the time per part times the parts per cycle")
		return float64(d.Batch)
	}
	return 1
}

// meanTime returns that of a cycle, once the pace and the spread are read.
func (d *draft) meanTime() float64 { return cmp.Or(d.Work.Mean(), d.Time, 1/d.Rate) }

func (d *draft) readScrap() error {
	bad, good := d.value(scrap), d.value(yield)
	switch d.Scrap = bad.value; {
	case bad.value < 0 || bad.value >= 1:
		return d.want(d.column(scrap), "a share from 0 up to, but not including, 100%")
	case !good.absent && (good.value <= 0 || good.value > 1):
		return d.want(d.column(yield), "a share above 0, up to 100%")
	case !good.absent && bad.absent:
		d.Scrap = tidy(1 - good.value)
	case !good.absent && math.Abs(1-good.value-bad.value) > 0.006:
		d.doubtOnce("%s is not 100%% less the scrap, first in %s; the scrap was used, and rework cannot be modelled", d.column(yield), d.stations[d.index].Row)
	}
	return nil
}

// checkRange puts what core finds wrong with a station at its cell.
func (d *draft) checkRange() error {
	_, err := core.NewLine([]core.Station{core.Exponential(1), d.Station})
	var fault *core.ParamError
	if !errors.As(err, &fault) {
		return err
	}
	cause := fault.Cause.Error()
	return d.faultIn(cmp.Or(d.column(role(fault.Param)), d.pace), "%s", cause[max(strings.LastIndex(cause, "got "), strings.LastIndex(cause, ": ")+2):])
}

// reportDefaults says what stands in for missing columns and blank cells.
func (r *reader) reportDefaults() {
	line := r.file.Line
	if c := r.column(machines); c.blank() {
		r.assume("one machine at each station")
	} else if i := slices.IndexFunc(c.values, func(q quantity) bool { return q.absent }); i >= 0 {
		r.warn("column %s has blanks, first in %s; they were read as one machine", quote(c.title), r.stations[i].Row)
	}
	if assumed := r.file.AssumedCV; len(assumed) > 0 {
		value := fmt.Sprintf("cv = %g", line.Station(assumed[0]).CV)
		if r.options.CV == nil {
			r.unsettled = append(r.unsettled, fmt.Sprintf("%s has no variability; add a column CV, or give %s", r.stations[assumed[0]].Row, r.option("cv", "0.2")))
		}
		switch {
		case len(assumed) < line.Len():
			if r.assume("%s for the stations without one", value); r.options.CV == nil && r.column(assumedMarks) == nil {
				r.warn("the variability has blanks, first in %s; they were read as %s", r.stations[assumed[0]].Row, value)
			}
		case value == "cv = 1":
			r.assume("cv = 1 (exponential times), which overstates the need for buffers if times are steady")
		default:
			r.assume("%s", value)
		}
	} else if r.options.CV != nil {
		r.warn("every station has its own variability, so %s changed nothing", r.option("cv", fmt.Sprint(*r.options.CV)))
	}
	if assumed := r.file.AssumedRepairs; len(assumed) > 0 {
		text := fmt.Sprintf("repairs of %d cycles where only the availability is known; longer ones need more slots, so add a column MTTR", AssumedRepair)
		r.assume("%s", text)
		if r.unsettled = append(r.unsettled, "assumed "+text); r.column(assumedMarks) == nil {
			r.warn("assumed %s", text)
		}
	}
	if !line.Has(func(s core.Station) bool { return len(s.AllStops()) > 0 }) && r.column(mtbf).blank() && r.column(availability).blank() {
		r.assume("no breakdowns")
	}
}
