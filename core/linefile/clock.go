package linefile

import (
	"slices"
	"strings"
)

// A clock converts the file's times to the unit of its cycle time or rate.
type clock struct {
	name    string         // what the line remembers
	seconds float64        // 0 if the unit is unknown
	columns [roles]float64 // the seconds in each column's unit; 0 if it is taken to be the line's
}

// convert returns a time from a column in the line's unit.
func (k *clock) convert(column role, q quantity) float64 {
	if q.seconds == 0 {
		q.seconds = k.columns[column]
	}
	if q.seconds == 0 || q.seconds == k.seconds {
		return q.value
	}
	return q.value * q.seconds / k.seconds
}

// findClock settles the unit of every column that holds a time. pace is the
// column of the cycle time or, without one, of the rate.
func (r *reader) findClock(pace role) (*clock, error) {
	k := new(clock)
	var bare []*column // those that name no unit
	differ := false    // some named units are not the line's
	for _, role := range slices.Compact([]role{pace, rate, mtbf, mttr}) {
		c := r.columns[role]
		given := slices.IndexFunc(r.values[role], func(q quantity) bool { return !q.absent })
		if c == nil || given < 0 && role != pace {
			continue
		}
		unit, ok := c.timeUnit()
		seconds := Seconds(unit)
		if own := slices.IndexFunc(r.values[role], func(q quantity) bool { return q.seconds > 0 }); own >= 0 && seconds == 0 {
			if i := slices.IndexFunc(r.values[role], func(q quantity) bool { return !q.absent && q.seconds == 0 && q.value != 0 }); i >= 0 {
				return nil, c.fault(r.stations[i], "the number has no unit, though row %d has one; name a unit in the header, as in (min)", r.stations[own].number)
			}
			seconds = r.values[role][own].seconds
		}
		if role == pace {
			if k.name, k.seconds = unit, seconds; seconds > 0 {
				k.name = unitName(seconds)
			}
		}
		if i := slices.IndexFunc(r.values[role], func(q quantity) bool { return q.seconds == 0 && q.value != 0 }); i >= 0 && strings.Contains(unit, ":") {
			return nil, c.fault(r.stations[i], "got a plain number, but the header says %s", unit)
		}
		switch k.columns[role] = seconds; {
		case !ok && role != rate:
			return nil, c.fault(r.header.row, "%s is a unit of a rate, not of a time; for a rate, name the column \"Rate\"", quote(c.unit))
		case !ok:
			return nil, c.fault(r.header.row, "%s is not a unit of a rate; write one such as (parts/h)", quote(c.unit))
		case seconds == 0 && unit == "":
			bare = append(bare, c)
		case seconds == 0 && unit != k.name:
			return nil, c.fault(r.header.row, "the unit %s is unknown; use ms, s, min, h or d", quote(unit))
		case seconds > 0 && k.seconds == 0:
			return nil, r.columns[pace].fault(r.header.row, "the unit is missing or unknown, though column %s is in %s; name one in the header, as in (s)", columnLetter(c.index), unitName(seconds))
		}
		differ = differ || seconds > 0 && seconds != k.seconds
	}
	if k.seconds == 0 && k.name != "" {
		r.warn("the unit %s is unknown, so nothing was converted", quote(k.name))
	}
	if len(bare) > 1 && k.name == "" {
		r.file.Assumptions = append(r.file.Assumptions, "one unit for all times")
	}
	for _, c := range bare {
		if err := r.checkStrayUnits(c); err != nil {
			return nil, err
		}
		if differ {
			return nil, c.fault(r.header.row, "the unit is missing, and the other columns have different ones; name one in the header, as in (min)")
		} else if k.name != "" {
			r.warn("column %s (%s) names no unit, and was read in %s", columnLetter(c.index), quote(c.title), k.name)
		}
	}
	return k, nil
}

// checkStrayUnits looks outside the header for the unit of a column that names none.
func (r *reader) checkStrayUnits(c *column) error {
	isUnit := func(text string) bool { return Seconds(strings.ToLower(strings.Trim(text, "()[].,;:"))) > 0 }
	const remedy = "; put each unit in its column's header, as in Cycle time (s)"
	for _, other := range r.header.columns {
		if other.role == unused && isUnit(r.stations[0].text(other.index)) {
			return other.fault(r.stations[0], "this column holds units"+remedy)
		}
	}
	for _, above := range r.rows[:r.header.at] {
		if above.width() > 1 && slices.ContainsFunc(above.cells, isUnit) {
			return c.fault(above, "the row above the header holds units"+remedy)
		}
		words := strings.Fields(strings.Join(above.cells, " "))
		if slices.ContainsFunc(words, func(word string) bool { return len(word) > 2 && isUnit(word) }) {
			r.warn("row %d mentions a unit of time, which was not applied"+remedy, above.number)
		}
	}
	return nil
}
