package guess

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// at returns a station's quantity, which is absent if there is no such column.
func (c *column) at(station int) figure.Quantity {
	if c == nil {
		return figure.Quantity{Absent: true}
	}
	return c.values[station]
}

func (c *column) blank() bool {
	return c == nil || !slices.ContainsFunc(c.values, func(q figure.Quantity) bool { return !q.Absent })
}

// numeric returns the used columns that hold numbers.
func (r *figures) numeric() []*column {
	return slices.DeleteFunc(slices.Clone(r.header.columns), func(c *column) bool { return c.role.measure() == words })
}

// figures are the stations with the numbers of their cells, and the unit of time.
type figures struct {
	*roster
	clock clock
}

func (r *roster) readFigures(ctx context.Context) (*figures, error) {
	f := &figures{roster: r}
	if err := f.readValues(ctx); err != nil {
		return nil, err
	}
	return f, f.findClock()
}

// readValues reads the numeric cells, once they have all shown which decimal mark the file uses.
func (r *figures) readValues(ctx context.Context) error {
	marks, columns := figure.Notation{CommaSeparated: r.Separator == ','}, r.numeric()
	for _, row := range r.body {
		for _, c := range columns {
			if cell := c.cellIn(row); cell.Display == nil {
				marks.Observe(cell.Text)
			}
		}
	}
	for _, s := range r.stations {
		for _, c := range columns {
			q, err := r.readCell(marks, c, s.Row)
			for n := 0; c.role == cycleTime && err == nil && n < len(s.tasks); n++ {
				var task figure.Quantity
				if task, err = r.readCell(marks, c, s.tasks[n]); err == nil && (task.Shape != figure.Single || q.Shape != figure.Single || !q.Absent && task.Unit.Seconds != q.Unit.Seconds) {
					err = c.fault(s.tasks[n].At(c.index), "the times of a station's tasks, merged or named alike, must be plain numbers in one unit")
				}
				q = figure.Quantity{Value: q.Value + task.Value, Unit: task.Unit}
			}
			if c.values = append(c.values, q); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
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
	case cell.Display != nil || figure.IsNone(cell.Text):
	case c.half > 0 && strings.Count(cell.Text, "/") == 1:
		first, second, _ := strings.Cut(cell.Text, "/")
		first, second = strings.TrimSpace(first), strings.TrimSpace(second)
		if _, unit := figure.SplitUnit(second); unit != "" && c.unit.Kind == figure.NoUnit && figure.Decimal.MatchString(first) { // as in "200 / 10 min"
			first += " " + unit
		}
		cell.Text = []string{first, second}[c.half-1]
	case c.role == slotCost:
		cell.Text = figure.Currency.ReplaceAllString(cell.Text, "")
	}
	return cell
}

func (r *figures) readCell(marks figure.Notation, c *column, row sheet.Row) (q figure.Quantity, err error) {
	cell := c.cellIn(row)
	if c.role.isOneOf(mtbf, maxBuffer) && figure.IsUnlimited(cell.Text) {
		return figure.Quantity{Absent: true}, nil
	}
	if q, err = marks.Read(cell, c.unit); err == nil && !q.Absent {
		if c.unitsIn != nil {
			q.DefaultTo(figure.ParseUnit(row.Text(c.unitsIn.index)))
		}
		if err = c.checkUnit(cell, &q); c.role != mtbf || c.unit.Seconds > 0 { // which is often in hours
			err = cmp.Or(err, figure.CheckDisplay(cell, c.unit))
		}
	}
	switch {
	case err != nil && c != r.pace && !slices.Contains(r.optional(), c) && !slices.ContainsFunc(r.cells(c), figure.IsNumber):
		err = fmt.Errorf("%w; to leave the column out, give %s", err, r.toType(c, ignored))
	case err != nil:
	case cell.Struck:
		err = errors.New("the value is struck out; replace or remove it")
	case c.half > 0 && !q.Absent && !strings.Contains(row.Text(c.index), "/"):
		err = fmt.Errorf("got %s, want two times, as in 200 / 10", quote(cell.Text))
	case cell.Merged && c.role.isOneOf(bufferAfter, bufferBefore) && q.Value != 0:
		err = errors.New("the cell is merged over several stations, which would count the buffer several times; give each its own, or make parallel machines one row with a column Machines")
	case q.Shape != figure.Single && (!c.role.isOneOf(cycleTime, mttr, changeover, toolChange) || c.counts(q.Pieces[len(q.Pieces)-1])):
		err = fmt.Errorf("%s is not a number; only the time of a cycle, a repair or a change may have a spread", quote(cell.Text))
	case cell.Merged && c == r.pace:
		r.Warn("%s has a merged time, of which each station was given the whole", row)
	case q.Footnote:
		r.Guess("%s: the superscript in %s was taken for the mark of a footnote, and left out", c, remarks.Row{Row: row, Label: cell.Text})
	}
	if err != nil {
		return q, c.fault(cell, "%v", err)
	}
	return q, nil
}

// checkUnit refuses a cell whose own unit does not suit its column.
func (c *column) checkUnit(cell sheet.Cell, q *figure.Quantity) error {
	switch measure, kind := c.role.measure(), q.Unit.Kind; {
	case c.role == rate && q.Unit.Whole == 1e6:
		q.Unit = figure.ParseUnit("parts/min")
	case kind == figure.NoUnit, kind == figure.TimeUnit && measure == duration, kind == figure.RateUnit && measure == frequency:
	case kind == figure.ShareUnit && (measure == share || c.role == deviation), kind == figure.CountUnit && (measure == amount || c.role.isOneOf(mtbf, mttr)):
	case c.role == slotCost, c.role == deviation && q.Unit.Text == "±", kind == figure.OddUnit && measure == amount && !figure.LongPeriod.MatchString(q.Unit.Text):
		q.Unit = figure.Unit{}
	case c.role.isOneOf(bufferAfter, bufferBefore, minBuffer, maxBuffer):
		return fmt.Errorf("a buffer is counted in parts, not in %s", quote(q.Unit.Text))
	default:
		return fmt.Errorf("got %s in %s, which is no unit for %s", quote(cell.Text), quote(q.Unit.Text), c.role.noun())
	}
	return nil
}

// highScrap is more than a station is likely to discard.
const highScrap = 0.25

// toFractions divides percentages by 100. Where nothing marks them, an availability or a yield above 1 is one.
func (r *figures) toFractions(c *column) error {
	if c.unit.Kind != figure.NoUnit && c.unit.Kind != figure.ShareUnit {
		if c.role == cv {
			return c.fault(c.head, "a cv has no unit, got %s", quote(c.unit.Text))
		}
		return c.unusable("%s is a share, not a number of %s", c.role.noun(), quote(c.unit.Text))
	}
	whole, nearOne := cmp.Or(c.unit.Whole, 1), c.role.isOneOf(availability, yield) && !c.isComplement
	above := slices.IndexFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Kind == figure.NoUnit && q.Value > 1 })
	below := slices.IndexFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Kind == figure.NoUnit && q.Value > 0 && q.Value <= 1 })
	switch {
	case nearOne && above >= 0 && below >= 0:
		return c.fault(r.stations[below].At(c.index), "this looks like a fraction, but %s like a percentage; write %% after each percentage", r.stations[above].Row)
	case nearOne && above >= 0:
		whole = 100
	case nearOne:
		whole = 1
	case c.role == scrap && whole == 1 && c.tier != chosen && slices.ContainsFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Kind == figure.NoUnit && q.Value >= 1 }):
		return c.unusable("its numbers could be counts or percentages. For percentages, give %s", r.toType(c, "scrap (%)"))
	case c.role == scrap && c.unit.Kind == figure.NoUnit && c.tier != chosen && slices.ContainsFunc(c.values, func(q figure.Quantity) bool { return q.Unit.Kind == figure.NoUnit && q.Value > highScrap }):
		r.Doubt("%s was read as fractions, so that 0.5 is half of all parts; if that is so, give %s, and for percentages %s", c, r.toType(c, scrap), r.toType(c, "scrap (%)"))
	}
	for i, q := range c.values {
		if c.values[i].Value /= cmp.Or(q.Unit.Whole, whole); c.isComplement {
			c.values[i].Value = 1 - c.values[i].Value
		}
	}
	return nil
}
