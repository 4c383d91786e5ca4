package guess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"

	"github.com/starline-lab/starline/core"
)

// A draft is a station while it is read.
type draft struct {
	*figures
	core.Station
	index   int
	spreads map[*column]core.Distribution // of its stops
}

func (d *draft) value(role role) figure.Quantity { return d.column(role).at(d.index) }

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
	if !q.Absent && (q.Value != math.Trunc(q.Value) || q.Value < 1 || q.Value > float64(most)) {
		return 0, d.want(d.column(role), fmt.Sprintf("a whole number of %s from 1 to %d", noun, most))
	}
	return int(q.Value), nil
}

func (r *figures) buildLine() (*core.Line, error) {
	spec := core.Spec{TimeUnit: r.clock.name}
	for i, s := range r.stations {
		d := &draft{figures: r, Station: core.Station{Name: r.nameOf(s.Row)}, index: i}
		for _, step := range []func() error{d.readCounts, d.readPace, d.readSpread, d.readStopSpreads, d.readStops, d.readScrap, d.checkRange} {
			if err := step(); err != nil {
				return nil, err
			}
		}
		d.Feeds = s.feeds
		spec.Stations = append(spec.Stations, d.Station)
	}
	if err := r.readBuffers(&spec); err != nil {
		return nil, err
	}
	return spec.Line()
}

func (d *draft) readCounts() (err error) {
	if d.Machines, err = d.whole(machines, core.MaxMachines, "machines"); err == nil {
		d.Batch, err = d.whole(batch, core.MaxBatch, "parts")
	}
	return err
}

func (d *draft) readPace() error {
	time, speed := d.value(cycleTime), d.value(rate)
	if !speed.Absent {
		if d.Rate = d.clock.rate(d.column(rate), speed); !(d.Rate > 0) {
			return d.want(d.column(rate), "a positive rate")
		}
		if d.Batch > 1 && !speed.Unit.OfCycles && !d.column(rate).unit.OfCycles {
			d.Rate /= float64(d.Batch)
			d.Convert("the rate counts parts, not cycles")
		}
	}
	if time.Absent && speed.Absent && (d.value(minTime).Absent || d.value(maxTime).Absent) {
		return d.faultIn(d.pace, "the station's time or rate is missing")
	} else if time.Absent {
		return nil
	}
	if d.Time = d.timeIn(cycleTime) * d.partsTimed(); !(d.Time > 0) && time.Shape == figure.Single {
		return d.want(d.column(cycleTime), "a positive time; a place where parts only wait is no station, but a slot of the buffer before it")
	}
	if !speed.Absent && math.Abs(d.Rate*d.Time-1) > 0.02 {
		return d.want(d.column(rate), fmt.Sprintf("the rate of one machine with the cycle time in %s; keep one of the two", d.column(cycleTime).place))
	}
	if math.Abs(d.Rate*d.Time-1) > 1e-15 { // the file gives both to the last digit only if we wrote it
		d.Rate = 0
	}
	return nil
}

// partsTimed returns what turns the file's times into those of a cycle: the batch, if they are per part.
func (d *draft) partsTimed() float64 {
	if d.Batch > 1 && d.pace.role != rate && (d.pace.unit.OfParts || d.pace.at(d.index).Unit.OfParts) {
		d.Convert("a cycle takes the time per part times the parts per cycle")
		return float64(d.Batch)
	}
	return 1
}

// meanTime returns that of a cycle, once the pace and the spread are read.
func (d *draft) meanTime() float64 { return cmp.Or(d.Work.Mean(), d.Time, 1/d.Rate) }

func (d *draft) readScrap() error {
	bad, good := d.value(scrap), d.value(yield)
	switch d.Scrap = bad.Value; {
	case bad.Value < 0 || bad.Value >= 1:
		return d.want(d.column(scrap), "a share from 0 up to, but not including, 100%")
	case !good.Absent && (good.Value <= 0 || good.Value > 1):
		return d.want(d.column(yield), "a share above 0, up to 100%")
	case !good.Absent && bad.Absent:
		d.Scrap = figure.Tidy(1 - good.Value)
	case !good.Absent && math.Abs(1-good.Value-bad.Value) > 0.006:
		d.Doubt("%s is not 100%% less the scrap in %s, and the scrap was used. %s", d.column(yield), d.stations[d.index].Row, toAdd[reworkWords])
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
	return d.faultIn(cmp.Or(d.column(role(fault.Param)), d.column(map[string]role{"mtbf": failureRate, "mttr": availability, "stops": changeover}[fault.Param]), d.pace), "%s", cause[max(strings.LastIndex(cause, "got "), strings.LastIndex(cause, ": ")+2):])
}

// reportDefaults says what stands in for missing columns and blank cells.
func (r *figures) reportDefaults(line *core.Line) {
	if c := r.column(machines); c.blank() {
		r.Assume("one machine at each station")
	} else if i := slices.IndexFunc(c.values, func(q figure.Quantity) bool { return q.Absent }); i >= 0 {
		r.Warn("column %s has blanks, first in %s; they were read as one machine", quote(c.title), r.stations[i].Row)
	}
	r.ReportCV(line, func(i int) sheet.Row { return r.stations[i].Row }, r.options.CV, r.column(assumedMarks) != nil)
	r.ReportRepairs(r.column(assumedMarks) != nil)
	if !line.Has(func(s core.Station) bool { return len(s.AllStops()) > 0 }) && r.column(mtbf).blank() && r.column(availability).blank() {
		r.Assume("no breakdowns")
	}
}
