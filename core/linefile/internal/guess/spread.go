package guess

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core"
)

// readSpread finds the variability of the cycle time: in a distribution, a column, the time's own cell, or its extremes.
func (d *draft) readSpread() error {
	word := ""
	if c := d.column(family); c != nil {
		cell := d.stations[d.index].At(c.index)
		if word = squeeze(cell.Text); figure.CallPattern.MatchString(cell.Text) {
			q, err := figure.Notation{Point: true}.Read(cell, figure.Unit{})
			if err != nil {
				return d.faultIn(c, "%v", err)
			}
			return d.readDistributionColumn(c, q)
		}
	}
	known, err := d.readCVColumns()
	if time := d.value(cycleTime); err == nil && time.Shape != figure.Single {
		given := d.CV
		if err = d.readShape(d.column(cycleTime), time); known {
			d.Time, d.Work, d.CV = d.meanTime(), core.Distribution{}, given
		}
		known = true
	}
	if err == nil && !d.value(minTime).Absent && !d.value(maxTime).Absent && d.extremesHoldTheMean() {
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
		if q.Absent {
			continue
		} else if q.Value < 0 && role != cv {
			return false, d.want(c, "a number that is not negative")
		}
		x, mean := q.Value, d.meanOfAll()
		switch {
		case role == squaredCV:
			x = math.Sqrt(x)
		case role == deviation && c.counts(q):
			x /= cmp.Or(q.Unit.Whole, c.unit.Whole)
		case role == variance:
			q.Value = math.Sqrt(q.Value)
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
			d.Doubt("%s disagrees with %s in %s, and was left out; mend one, or give %s", c, first, d.stations[d.index].Row, d.toType(first, ignored))
		}
	}
	return first != nil, nil
}

// meanOfAll returns the mean time, even if only a range gives it.
func (d *draft) meanOfAll() float64 {
	trial := *d
	if time := d.value(cycleTime); time.Shape != figure.Single {
		_ = trial.readShape(d.column(cycleTime), time) // readSpread reports the error
	} else if d.Time == 0 && d.Rate == 0 {
		_ = trial.readExtremes(false)
	}
	return trial.meanTime()
}

// distribution reads a spread that one cell gives.
func (d *draft) distribution(c *column, q figure.Quantity, scale float64) (core.Distribution, error) {
	spread, err := q.Distribution(func(piece figure.Quantity) float64 { return d.clock.time(c, piece) * scale })
	switch ambiguous := q.IsAmbiguous() && len(q.Pieces) == 2 && !d.isOwnFile(); {
	case ambiguous && (q.Pieces[1].Value > 1 || slices.ContainsFunc(c.values, func(other figure.Quantity) bool { return other.Shape == figure.Normal })):
		return spread, d.faultIn(c, "%s", figure.Ambiguity)
	case err != nil:
		return spread, d.want(c, err.Error())
	case ambiguous:
		d.Doubt("%s was read with a cv in %s, but %s", c, d.stations[d.index].Row, figure.Ambiguity)
	case q.Shape == figure.PlusMinus:
		d.Guess("the number after ± in %s was read as a standard deviation; if it is a limit, write a range such as 47-53", c)
	case q.Shape == figure.Between:
		d.Guess("a range in %s was read as a uniform distribution; for another, give the mean and the standard deviation", c)
	}
	return spread, nil
}

var ownHeader = regexp.MustCompile(`^"Station", "Cycle time[^"]*", "Machines", "CV", "MTBF[^"]*", "MTTR[^"]*", .*"Buffer"`)

// isOwnFile reports whether the table is one that we wrote, which has one unit for all times.
func (r *figures) isOwnFile() bool {
	return ownHeader.MatchString(r.header.titles()) && r.header.columns[4].unit == r.pace.unit && r.header.columns[5].unit == r.pace.unit
}

// readShape gives the cycle the spread in a cell.
func (d *draft) readShape(c *column, q figure.Quantity) (err error) {
	if d.Work, err = d.distribution(c, q, d.partsTimed()); d.Work.Family() == core.Gamma {
		d.Time, d.CV, d.Work = d.Work.Mean(), d.Work.CV(), core.Distribution{}
	}
	d.Rate = 0
	return err
}

// readDistributionColumn reads a cell such as "uniform(45, 55)" beside the cycle time, in the unit of that.
func (d *draft) readDistributionColumn(c *column, q figure.Quantity) error {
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
		d.Doubt("%s and %s do not enclose the cycle time in %s, and were left out there. If they limit the buffer, give %s and %s",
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
		d.Guess("the range from the shortest to the longest time was taken as six standard deviations; for another spread, add a column Std dev")
	case d.value(modeTime).Absent:
		d.Work, err = core.NewDistribution(core.Uniform, low, high)
		d.Guess("the shortest and the longest time were read as a uniform distribution; for another, add the mean or the most likely time")
	case mode < low || mode > high:
		return d.want(d.column(modeTime), "a time between the shortest and the longest")
	default:
		d.Work, err = core.NewDistribution(core.Triangular, low, mode, high)
		d.Convert("the shortest, likeliest and longest times make a triangular distribution")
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
	} else if !ok && word != "" && !figure.IsNone(word) && !(known && slices.Contains([]string{"normal", "gamma", "erlang", "lognormal", "uniform", "triangular"}, word)) {
		d.Doubt("%s: a distribution needs a known name and a spread in %s; write it as in tria(45, 50, 70), or add a column CV", d.column(family), d.stations[d.index].Row)
	}
	if !known || d.isMarked("cv", d.CV) {
		if d.AssumedCV = append(d.AssumedCV, d.index); d.options.CV != nil {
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
	return c != nil && remarks.IsMarked(d.stations[d.index].Text(c.index), what, value)
}
