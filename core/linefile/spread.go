package linefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
)

// readSpread finds the variability of the cycle time: in a distribution, a column, the time's own cell, or its extremes.
func (d *draft) readSpread() error {
	word := ""
	if c := d.column(family); c != nil {
		cell := d.stations[d.index].At(c.index)
		if word = squeeze(cell.Text); callPattern.MatchString(cell.Text) {
			q, err := notation{point: true}.read(cell, unit{})
			if err != nil {
				return d.faultIn(c, "%v", err)
			}
			return d.readDistributionColumn(c, q)
		}
	}
	known, err := d.readCVColumns()
	if time := d.value(cycleTime); err == nil && time.shape != single {
		given := d.CV
		if err = d.readShape(d.column(cycleTime), time); known {
			d.Time, d.Work, d.CV = d.meanTime(), core.Distribution{}, given
		}
		known = true
	}
	if err == nil && !d.value(minTime).absent && !d.value(maxTime).absent && d.extremesHoldTheMean() {
		err, known = d.readExtremes(known), true
	}
	if err != nil {
		return err
	}
	return d.applyFamily(word, known)
}

// readCVColumns takes the first of the cv, the standard deviation, the variance and the squared cv, and checks the others against it.
func (d *draft) readCVColumns() (known bool, err error) {
	var first *column
	for _, role := range []role{cv, deviation, variance, squaredCV} {
		c, q := d.column(role), d.value(role)
		if q.absent {
			continue
		} else if q.value < 0 && role != cv {
			return false, d.want(c, "a number that is not negative")
		}
		x, mean := q.value, d.meanOfAll()
		switch {
		case role == squaredCV:
			x = math.Sqrt(x)
		case role == deviation && c.counts(q):
			x /= cmp.Or(q.unit.whole, c.unit.whole)
		case role == variance:
			q.value = math.Sqrt(q.value)
			fallthrough
		case role == deviation:
			x = d.clock.time(c, q) * d.partsTimed() / mean
		}
		switch {
		case x < 0 || x > core.MaxCV:
			return false, d.want(c, map[bool]string{true: "a cv from 0 to 10; write 20% or 0.2 for twenty percent", false: "one that gives a cv from 0 to 10"}[role == cv])
		case first == nil:
			first, d.CV = c, x
		case math.Abs(x-d.CV) > 0.006+0.1*x:
			d.doubtOnce("%s disagrees with %s, first in %s, and was left out; mend one, or give %s", c, first, d.stations[d.index].Row, d.toType(first, ignored))
		}
	}
	return first != nil, nil
}

// meanOfAll returns the mean time, even if only a range gives it.
func (d *draft) meanOfAll() float64 {
	trial := *d
	if time := d.value(cycleTime); time.shape != single {
		_ = trial.readShape(d.column(cycleTime), time) // readSpread reports the error
	} else if d.Time == 0 && d.Rate == 0 {
		_ = trial.readExtremes(false)
	}
	return trial.meanTime()
}

// readShape reads a spread that one cell gives.
func (d *draft) readShape(c *column, q quantity) (err error) {
	var x []float64
	for _, piece := range q.pieces {
		x = append(x, d.clock.time(c, piece)*d.partsTimed())
	}
	if want := cmp.Or(map[shape]int{triangular: 3, exponential: 1}[q.shape], 2); len(x) != want {
		return d.want(c, fmt.Sprintf("%d numbers in the brackets", want))
	}
	d.Rate = 0
	switch q.shape {
	case plusMinus:
		if spread := q.pieces[1].unit; spread.kind == shareUnit {
			x[1] = x[0] * q.pieces[1].value / spread.whole
		}
		d.guess("the number after ± in %s was read as a standard deviation; if it is a limit, write a range such as 47-53", c)
		fallthrough
	case normal:
		d.Time, d.CV = x[0], x[1]/x[0]
	case exponential:
		d.Time, d.CV = x[0], 1
	case gamma:
		d.Time, d.CV = x[0], q.pieces[1].value
	case lognormal:
		d.Work, err = core.NewDistribution(core.Lognormal, x[0], q.pieces[1].value)
	case between:
		d.guess("a range in %s was read as a uniform distribution; for another, give the mean and the standard deviation", c)
		fallthrough
	default:
		d.Work, err = core.NewDistribution(map[int]core.Family{2: core.Uniform, 3: core.Triangular}[len(x)], x...)
	}
	if err != nil || !(d.meanTime() > 0 && d.meanTime() < math.Inf(1) && d.CV >= 0 && d.CV <= core.MaxCV) {
		return d.want(c, "positive times, with those of a range in rising order")
	}
	return nil
}

// readDistributionColumn reads a cell such as "uniform(45, 55)" beside the cycle time, in the unit of that.
func (d *draft) readDistributionColumn(c *column, q quantity) error {
	mean := d.meanTime()
	err := d.readShape(c, q)
	if err == nil && math.Abs(d.meanTime()/mean-1) > 0.02 {
		return d.faultIn(c, "its mean is %.4g, but the cycle time is %.4g; mend or remove one", d.meanTime(), mean)
	}
	return err
}

// extremesHoldTheMean doubts a least and a most that do not, since they then are of something else.
func (d *draft) extremesHoldTheMean() bool {
	low, high := d.timeIn(minTime)*d.partsTimed(), d.timeIn(maxTime)*d.partsTimed()
	if (d.Time > 0 || d.Rate > 0) && low <= high && (d.meanTime() < low*(1-1e-9) || d.meanTime() > high*(1+1e-9)) {
		d.doubtOnce("%s and %s do not enclose the cycle time, first in %s, and were left out there. If they limit the buffer, give %s and %s",
			d.column(minTime), d.column(maxTime), d.stations[d.index].Row, d.toType(d.column(minTime), minBuffer), d.toType(d.column(maxTime), maxBuffer))
		return false
	}
	return true
}

// readExtremes reads the shortest and the longest time, with the likeliest or the mean.
func (d *draft) readExtremes(spreadKnown bool) (err error) {
	scale, given := d.partsTimed(), d.CV
	low, high, hasMean := d.timeIn(minTime)*scale, d.timeIn(maxTime)*scale, d.Time > 0 || d.Rate > 0
	switch mode := d.timeIn(modeTime) * scale; {
	case low < 0 || high < low || high == 0:
		return d.want(d.column(maxTime), "a positive time, no shorter than that in "+d.column(minTime).place)
	case hasMean && spreadKnown:
	case hasMean:
		d.CV = (high - low) / 6 / d.meanTime()
		d.guess("the range from the shortest to the longest time was taken as six standard deviations; for another spread, add a column Std dev")
	case d.value(modeTime).absent:
		d.Work, err = core.NewDistribution(core.Uniform, low, high)
		d.guess("the shortest and the longest time were read as a uniform distribution; for another, add the mean or the most likely time")
	case mode < low || mode > high:
		return d.want(d.column(modeTime), "a time between the shortest and the longest")
	default:
		d.Work, err = core.NewDistribution(core.Triangular, low, mode, high)
		d.convert("the shortest, likeliest and longest times make a triangular distribution")
	}
	if err != nil {
		return d.faultIn(d.column(maxTime), "%v", err)
	} else if spreadKnown && !hasMean {
		d.Time, d.Work, d.CV = d.meanTime(), core.Distribution{}, given
	}
	return nil
}

// applyFamily applies the name of a distribution, and the default for a station whose spread is not known.
func (d *draft) applyFamily(word string, known bool) (err error) {
	if implied, ok := map[string]float64{"exponential": 1, "exp": 1, "expo": 1, "constant": 0, "deterministic": 0, "fixed": 0}[word]; ok && !known {
		d.CV, known = implied, true
	} else if !ok && word != "" && !isNone(word) && !(known && slices.Contains([]string{"normal", "gamma", "erlang", "lognormal", "uniform", "triangular"}, word)) {
		d.doubtOnce("%s: a distribution needs a known name and a spread, first in %s; write it as in tria(45, 50, 70), or add a column CV", d.column(family), d.stations[d.index].Row)
	}
	if !known || d.isMarked("cv", d.CV) {
		if d.file.AssumedCV = append(d.file.AssumedCV, d.index); d.options.CV != nil {
			d.CV = *d.options.CV
		} else if !known {
			d.CV = 1
		}
	}
	if word == "lognormal" && known && d.Work.IsZero() {
		if d.Work, err = core.NewDistribution(core.Lognormal, d.meanTime(), d.CV); err != nil {
			return d.faultIn(d.pace, "%v", err)
		}
	}
	return nil
}

// isMarked reports whether a file that we wrote calls a value assumed, and the user has not changed it since.
func (d *draft) isMarked(what string, value float64) bool {
	c := d.column(assumedMarks)
	return c != nil && slices.Contains(strings.Split(d.stations[d.index].Text(c.index), "; "), Mark(what, value))
}
