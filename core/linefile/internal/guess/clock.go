package guess

import (
	"cmp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// A clock converts the file's times to the unit of its cycle time or rate.
type clock struct {
	name    string  // what the line remembers
	seconds float64 // 0 if the unit is unknown
}

// time returns a time from a column in the line's unit.
func (k clock) time(c *column, q figure.Quantity) float64 {
	if q.Absent {
		return 0
	}
	if seconds := cmp.Or(q.Unit.Seconds, c.seconds, k.seconds); seconds != k.seconds {
		return q.Value * seconds / k.seconds
	}
	return q.Value
}

// rate returns a rate from a column in the line's unit.
func (k clock) rate(c *column, q figure.Quantity) float64 {
	return q.Value / k.time(c, figure.Quantity{Value: 1, Unit: q.Unit})
}

// counts reports whether a column that usually holds times or rates counts cycles, or gives a share.
func (c *column) counts(q figure.Quantity) bool {
	kind := cmp.Or(q.Unit.Kind, c.unit.Kind)
	return kind == figure.CountUnit && c.role.isOneOf(mtbf, mttr, failureRate, repairRate) || kind == figure.ShareUnit && c.role == deviation
}

// findClock settles the unit of every column that holds times or rates.
func (r *figures) findClock() error {
	k := &r.clock
	var bare []*column // those that name no unit
	differ := false    // some named units are not the line's
	for i, c := range append([]*column{r.pace}, r.numeric()...) {
		if measure := c.role.measure(); i > 0 && (c == r.pace || measure != duration && measure != frequency ||
			!slices.ContainsFunc(c.values, func(q figure.Quantity) bool { return !q.Absent && !c.counts(q) })) {
			continue
		}
		if err := r.settleUnit(c); err != nil {
			return err
		}
		odd := ""
		if c.seconds == 0 {
			odd = strings.TrimPrefix(figure.PerWord.ReplaceAllString(c.unit.Text, map[measure]string{duration: "$1", frequency: "$2"}[c.role.measure()]), "in ")
		}
		if c.seconds == 0 && figure.Seconds(odd) > 0 { // as in "min/100 pcs"
			return c.fault(c.head, "the unit %s is not that of one part; give the figure for one", quote(c.unit.Text))
		} else if c == r.pace {
			k.name, k.seconds = cmp.Or(figure.UnitName(c.seconds), odd), c.seconds
		}
		switch {
		case c.seconds == 0 && odd == "" && c != r.pace && c.role.isOneOf(deviation, variance, minTime, modeTime, maxTime, cycleTime) && r.pace.role != rate:
		case c.seconds == 0 && odd == "":
			bare = append(bare, c)
		case c.seconds == 0 && odd != k.name:
			return c.fault(c.head, "the unit %s is unknown; use ms, s, min, h or d", quote(odd))
		case c.seconds > 0 && k.seconds == 0:
			return r.pace.fault(r.pace.head, "the unit is missing or unknown, though %s is in %s; name one in the header, as in (s)", c.place, figure.UnitName(c.seconds))
		}
		differ = differ || c.seconds > 0 && c.seconds != k.seconds
		inDays := c.seconds == 86400 || slices.ContainsFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Seconds == 86400 })
		if inDays && r.column(carriedWarnings) == nil { // which says so already
			r.Doubt("%s: a day was taken as 24 hours of work. If the line runs fewer, give the column in hours", c)
		}
	}
	if k.seconds == 0 && k.name != "" {
		r.Warn("the unit %s is unknown, so nothing was converted", quote(k.name))
	}
	if len(bare) > 1 && k.name == "" {
		r.Assume("one unit for all times")
	}
	for _, c := range bare {
		if err := r.checkStrayUnits(c); err != nil {
			return err
		}
		if differ {
			return c.fault(c.head, "the unit is missing, and the other columns have different ones; name one in the header, as in (min)")
		} else if k.name != "" {
			r.Warn("%s names no unit, and was read in %s", c, k.name)
		}
	}
	return nil
}

// settleUnit finds a column's unit in its title or, failing that, in its cells.
func (r *figures) settleUnit(c *column) error {
	bare := slices.IndexFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Kind == figure.NoUnit && q.Value != 0 && !c.counts(q) })
	own := slices.IndexFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Seconds > 0 })
	switch c.seconds = c.unit.Seconds; {
	case c.role.measure() == duration && c.unit.Kind == figure.RateUnit:
		return c.fault(c.head, "%s is a unit of a rate, not of a time; for a rate, name the column \"Rate\"", quote(c.unit.Text))
	case c.role.measure() == frequency && c.unit.Kind != figure.RateUnit && c.unit.Kind != figure.NoUnit && !c.unit.PerPeriod():
		return c.fault(c.head, "%s is not a unit of a rate; write one such as (parts/h)", quote(c.unit.Text))
	case bare >= 0 && strings.Contains(c.unit.Text, ":"):
		return c.fault(r.stations[bare].At(c.index), "got a plain number, but the header says %s", c.unit.Text)
	case c.seconds > 0 || own < 0:
	case bare >= 0:
		return c.fault(r.stations[bare].At(c.index), "the number has no unit, though %s has one or is formatted with one; name a unit in the header, as in (min)", r.stations[own].Row)
	default:
		c.seconds = c.values[own].Unit.Seconds
	}
	return nil
}

// checkStrayUnits looks outside the header for the unit of a column that names none.
func (r *figures) checkStrayUnits(c *column) error {
	isUnit := func(text string) bool { return figure.Seconds(strings.ToLower(strings.Trim(text, "()[].,;:"))) > 0 }
	mentionsUnit := func(row sheet.Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool {
			return slices.ContainsFunc(strings.Fields(cell.Text), func(word string) bool { return len(word) > 2 && isUnit(word) })
		})
	}
	const remedy = "; put each unit in its column's header, as in Cycle time (s)"
	for _, other := range r.header.columns {
		text := r.stations[0].Text(other.index)
		if _, used := other.role.use(); !used && (other.role != ignored || other.tier != chosen) && (isUnit(text) || c.role == rate && figure.ParseUnit(text).Kind == figure.RateUnit) {
			return other.fault(r.stations[0].At(other.index), "this column holds units"+remedy)
		}
	}
	for _, above := range r.Rows[:r.header.first] {
		if above.Width() > 1 && slices.ContainsFunc(above.Cells, func(cell sheet.Cell) bool { return isUnit(cell.Text) }) {
			return c.fault(above.At(c.index), "the row above the header holds units"+remedy)
		}
		if mentionsUnit(above) {
			r.Warn("%s mentions a unit of time, which was not applied"+remedy, above)
		}
	}
	if i := slices.IndexFunc(r.comments, mentionsUnit); i >= 0 {
		r.Doubt("%s mentions a unit of time, which was not applied"+remedy, r.comments[i])
	}
	return nil
}

// units returns those in which the file gives its times, rates and costs.
func (r *figures) units() map[string]string {
	units := map[string]string{}
	for _, c := range r.numeric() {
		if c.seconds > 0 && c.group == "" && (c.role != rate || c == r.pace) {
			units[string(c.role)] = figure.UnitName(c.seconds)
		} else if m := bracketed.FindStringSubmatch(c.title); c.role == slotCost && m != nil {
			units[string(slotCost)], _, _ = strings.Cut(strings.TrimSpace(m[1]), "/")
		}
	}
	return units
}
