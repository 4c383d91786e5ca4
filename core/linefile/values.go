package linefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// at returns a station's quantity, which is absent if there is no such column.
func (c *column) at(station int) quantity {
	if c == nil {
		return quantity{absent: true}
	}
	return c.values[station]
}

func (c *column) blank() bool {
	return c == nil || !slices.ContainsFunc(c.values, func(q quantity) bool { return !q.absent })
}

// numeric returns the used columns that hold numbers.
func (r *reader) numeric() []*column {
	return slices.DeleteFunc(slices.Clone(r.header.columns), func(c *column) bool { return c.role.measure() == words })
}

// readValues reads the numeric cells, once they have all shown which decimal mark the file uses.
func (r *reader) readValues() error {
	marks, columns := notation{commaSeparated: r.Separator == ','}, r.numeric()
	for _, row := range r.body {
		for _, c := range columns {
			if cell := c.cellIn(row); cell.Display == nil {
				marks.observe(cell.Text)
			}
		}
	}
	for _, s := range r.stations {
		for _, c := range columns {
			q, err := r.readCell(marks, c, s.Row)
			for n := 0; c.role == cycleTime && err == nil && n < len(s.tasks); n++ {
				var task quantity
				if task, err = r.readCell(marks, c, s.tasks[n]); err == nil && (task.shape != single || q.shape != single || !q.absent && task.unit.seconds != q.unit.seconds) {
					err = c.fault(s.tasks[n].At(c.index), "the times of a station's tasks, merged or named alike, must be plain numbers in one unit")
				}
				q = quantity{value: q.value + task.value, unit: task.unit}
			}
			if c.values = append(c.values, q); err != nil {
				return err
			}
		}
		if err := r.ctx.Err(); err != nil {
			return err
		}
	}
	for _, c := range columns {
		if c.role.measure() == share {
			if err := r.toFractions(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// cellIn returns the part of a row's cell that is the column's number.
func (c *column) cellIn(row sheet.Row) sheet.Cell {
	cell := row.At(c.index)
	switch {
	case cell.Display != nil || isNone(cell.Text):
	case c.half > 0 && strings.Count(cell.Text, "/") == 1:
		first, second, _ := strings.Cut(cell.Text, "/")
		first, second = strings.TrimSpace(first), strings.TrimSpace(second)
		if _, unit := splitUnit(second); unit != "" && c.unit.kind == noUnit && decimal.MatchString(first) { // as in "200 / 10 min"
			first += " " + unit
		}
		cell.Text = []string{first, second}[c.half-1]
	case c.role == slotCost:
		cell.Text = currency.ReplaceAllString(cell.Text, "")
	}
	return cell
}

func (r *reader) readCell(marks notation, c *column, row sheet.Row) (q quantity, err error) {
	cell := c.cellIn(row)
	if c.role.isOneOf(mtbf, maxBuffer) && slices.Contains([]string{"inf", "infinity", "∞", "unlimited", "no limit"}, strings.ToLower(cell.Text)) {
		return quantity{absent: true}, nil
	}
	if q, err = marks.read(cell, c.unit); err == nil && !q.absent {
		if c.unitsIn != nil {
			q.defaultTo(parseUnit(row.Text(c.unitsIn.index)))
		}
		err = cmp.Or(c.checkUnit(cell, &q), c.checkDisplay(cell, q))
	}
	switch {
	case err != nil && c != r.pace && !slices.ContainsFunc(r.cells(c), isNumber):
		err = fmt.Errorf("%w; to leave the column out, give %s", err, r.toType(c, ignored))
	case err != nil:
	case cell.Struck:
		err = errors.New("the value is struck out; replace or remove it")
	case c.half > 0 && !q.absent && !strings.Contains(row.Text(c.index), "/"):
		err = fmt.Errorf("got %s, want two times, as in 200 / 10", quote(cell.Text))
	case cell.Merged && c.role.isOneOf(bufferAfter, bufferBefore) && q.value != 0:
		err = errors.New("the cell is merged over several stations, which would count the buffer several times; give each its own, or make parallel machines one row with a column Machines")
	case q.shape != single && (!c.role.isOneOf(cycleTime, mttr, changeover, toolChange) || c.counts(q.pieces[len(q.pieces)-1])):
		err = fmt.Errorf("%s is not a number; only the time of a cycle, a repair or a change may have a spread", quote(cell.Text))
	case cell.Merged && c == r.pace:
		r.warn("%s: the cell is merged, and each of its stations was given the whole of it", cell.Place())
	}
	if err != nil {
		return q, c.fault(cell, "%v", err)
	}
	return q, nil
}

// checkUnit refuses a cell whose own unit does not suit its column.
func (c *column) checkUnit(cell sheet.Cell, q *quantity) error {
	switch measure, kind := c.role.measure(), q.unit.kind; {
	case c.role == rate && q.unit.whole == 1e6:
		q.unit = parseUnit("parts/min")
	case kind == noUnit, kind == timeUnit && measure == duration, kind == rateUnit && measure == frequency:
	case kind == shareUnit && (measure == share || c.role == deviation), kind == countUnit && (measure == amount || c.role.isOneOf(mtbf, mttr)):
	case c.role == slotCost, c.role == deviation && q.unit.text == "±", kind == oddUnit && measure == amount && !longPeriod.MatchString(q.unit.text):
		q.unit = unit{}
	case c.role.isOneOf(bufferAfter, bufferBefore, minBuffer, maxBuffer):
		return fmt.Errorf("a buffer is counted in parts, not in %s", quote(q.unit.text))
	default:
		return fmt.Errorf("got %s in %s, which is no unit for %s", quote(cell.Text), quote(q.unit.text), c.role.noun())
	}
	return nil
}

// checkDisplay refuses a time that a spreadsheet has most likely mistaken.
func (c *column) checkDisplay(cell sheet.Cell, q quantity) error {
	if cell.Display == nil || cell.Display.Kind < sheet.Duration || q.value == 0 {
		return nil
	}
	inHours, days := c.unit.seconds >= 3600 || strings.Contains(c.unit.text, "h:mm") && !strings.HasSuffix(c.unit.text, "ss"), q.value/86400
	switch {
	case inHours, c.role == mtbf && c.unit.seconds == 0:
	case days == math.Trunc(days):
		return fmt.Errorf("the cell is formatted as a time, so its number %g means as many days; format it as a number", days)
	case cell.Display.Kind == sheet.Hours:
		return fmt.Errorf("the cell holds hours and minutes, %s; for minutes and seconds type 0:%[1]s, and for hours put (h:mm) in the header", sheet.Clock(days))
	}
	return nil
}

// highScrap is more than a station is likely to discard.
const highScrap = 0.25

// toFractions divides percentages by 100. Where nothing marks them, an availability or a yield above 1 is one.
func (r *reader) toFractions(c *column) error {
	if c.unit.kind != noUnit && c.unit.kind != shareUnit {
		if c.role == cv {
			return c.fault(c.head, "a cv has no unit, got %s", quote(c.unit.text))
		}
		r.setAside(c, "%s is a share, not a number of %s", c.role.noun(), quote(c.unit.text))
		return nil
	}
	whole, nearOne := cmp.Or(c.unit.whole, 1), c.role.isOneOf(availability, yield) && !c.isComplement
	above := slices.IndexFunc(c.values, func(q quantity) bool { return q.unit.kind == noUnit && q.value > 1 })
	below := slices.IndexFunc(c.values, func(q quantity) bool { return q.unit.kind == noUnit && q.value > 0 && q.value <= 1 })
	switch {
	case nearOne && above >= 0 && below >= 0:
		return c.fault(r.stations[below].At(c.index), "this looks like a fraction, but %s like a percentage; write %% after each percentage", r.stations[above].Row)
	case nearOne && above >= 0:
		whole = 100
	case nearOne:
		whole = 1
	case c.role == scrap && whole == 1 && c.tier != chosen && slices.ContainsFunc(c.values, func(q quantity) bool { return q.unit.kind == noUnit && q.value >= 1 }):
		r.setAside(c, "its numbers could be counts or percentages. For percentages, give %s", r.toType(c, "scrap (%)"))
	case c.role == scrap && c.unit.kind == noUnit && c.tier != chosen && slices.ContainsFunc(c.values, func(q quantity) bool { return q.unit.kind == noUnit && q.value > highScrap }):
		r.doubt("%s was read as fractions, so that 0.5 is half of all parts; if that is so, give %s, and for percentages %s", c, r.toType(c, scrap), r.toType(c, "scrap (%)"))
	}
	for i, q := range c.values {
		if c.values[i].value /= cmp.Or(q.unit.whole, whole); c.isComplement {
			c.values[i].value = 1 - c.values[i].value
		}
	}
	return nil
}
