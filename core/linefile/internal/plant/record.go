package plant

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/internal/sheet"
)

func (r *record) cell(c *column) sheet.Cell {
	if p, ok := r.table.places[c]; ok {
		return r.At(p.index)
	}
	return sheet.Cell{}
}

func (r *record) has(c *column) bool {
	return !r.cell(c).Blank() && (r.cell(c).Display != nil || !figure.IsNone(r.cell(c).Text))
}

// faultf blames a cell or, if the table lacks its column, the row.
func (r *record) faultf(c *column, format string, args ...any) {
	where := r.Row.String()
	if p, ok := r.table.places[c]; ok {
		where = fmt.Sprintf("row %d, column %s (%s)", r.Number, sheet.Letter(p.index), sheet.Quote(r.table.Rows[r.table.head].Text(p.index)))
	}
	r.failf(r.table.Table, "%s: %s", where, fmt.Sprintf(format, args...))
}

// need requires a value in a column.
func (r *record) need(c *column, whose string) {
	if !r.has(c) {
		r.faultf(c, "%s needs a value under %q", whose, c.title)
	}
}

// shown returns a cell, which must hold what it shows.
func (r *record) shown(c *column) sheet.Cell {
	cell := r.cell(c)
	if cell.Struck {
		r.faultf(c, "the value is struck out; replace or remove it")
	} else if cell.Display != nil && cell.Display.Fault != "" {
		r.faultf(c, "%s", cell.Display.Fault)
	}
	return cell
}

func (r *record) name(c *column) string {
	if !r.has(c) {
		return ""
	}
	return nameIn(r.shown(c).Text).name
}

// list returns the items of a cell. One that is all of a known name is that, whatever it holds.
func (r *record) list(c *column) []item {
	if own := nameIn(r.shown(c).Text); !r.has(c) {
		return nil
	} else if r.stationsByName[own.name] != nil {
		return []item{own}
	}
	return splitList(r.cell(c).Text)
}

// isList reports whether a cell that usually holds a number has one for each of some names.
func (r *record) isList(c *column) bool {
	cell := r.cell(c)
	_, err := r.marks.Read(cell, r.table.places[c].unit)
	return cell.Display == nil && err != nil && strings.Contains(cell.Text, ":") && strings.Trim(cell.Text, "0123456789:.,") != ""
}

// A field is a value in a record: a whole cell, or that of one of its items.
type field struct {
	*record
	column *column
	sheet.Cell
}

func (r *record) field(c *column) field { return field{r, c, r.shown(c)} }

func (r *record) valueOf(c *column, i item) field {
	if i.value == "" {
		r.faultf(c, "%s has no value after a colon; the column holds %s", sheet.Quote(i.name), c.about)
	}
	return field{r, c, sheet.Cell{Text: i.value}}
}

func (f field) want(what string) {
	f.faultf(f.column, "got %s, want %s", sheet.Quote(f.Cell.Text), what)
}

// quantity reads a field, whose unit is its own or else that of the title. It must be of one of the given kinds.
func (f field) quantity(kinds ...figure.UnitKind) figure.Quantity {
	title := f.table.places[f.column].unit
	q, err := f.marks.Read(f.Cell, title)
	switch q.DefaultTo(title); {
	case err != nil || figure.CheckDisplay(f.Cell, title) != nil:
		f.faultf(f.column, "%v", cmp.Or(err, figure.CheckDisplay(f.Cell, title)))
	case q.Absent:
	case q.Footnote:
		f.want("a number without a superscript")
	case q.Unit.Kind != figure.NoUnit && !slices.Contains(kinds, q.Unit.Kind) && !f.isOwnUnit(q.Unit):
		f.faultf(f.column, "%s is no unit for it", sheet.Quote(q.Unit.Text))
	case strings.Contains(title.Text, ":") && q.Unit == title:
		f.faultf(f.column, "got a plain number, but the header says %s", title.Text)
	default:
		return q
	}
	return figure.Quantity{Absent: true}
}

// isOwnUnit reports whether a unit that is otherwise unknown is that of the line.
func (f field) isOwnUnit(u figure.Unit) bool {
	text := strings.TrimPrefix(strings.TrimPrefix(u.Text, "cycles"), "/")
	return text == figure.Fold(f.unit) && (f.column.holds == times || f.column.holds == rates) || u.Text == "cycles" && f.column.holds == rates
}

func (f field) number(kinds ...figure.UnitKind) figure.Quantity {
	q := f.quantity(kinds...)
	if q.Shape != figure.Single || q.Value < 0 {
		f.want("one number that is not negative")
	}
	return q
}

// count returns a whole number from least on, or 0 for a blank.
func (f field) count(least int) int {
	q := f.number(figure.CountUnit)
	if !q.Absent && (q.Value != math.Trunc(q.Value) || q.Value < float64(least) || q.Value > core.MaxSlots) {
		f.want(fmt.Sprint("a whole number from ", least))
		return least
	}
	return int(q.Value)
}

func (f field) share() float64 {
	q := f.number(figure.ShareUnit)
	return q.Value / cmp.Or(q.Unit.Whole, 1)
}

func (f field) amount() float64 {
	if f.Display == nil {
		f.Cell.Text = figure.Currency.ReplaceAllString(f.Cell.Text, "")
	}
	return f.number(figure.OddUnit, figure.CountUnit).Value
}

// inUnit returns a time in the unit of the line.
func (f field) inUnit(q figure.Quantity) float64 {
	switch own, line := q.Unit.Seconds, figure.Seconds(f.unit); {
	case own == line || own == 0 && (q.Unit.Kind != figure.NoUnit || !f.unitsDiffer || q.Value == 0):
		return q.Value
	case own == 0:
		f.faultf(f.column, "the unit is missing, and other columns have different ones; name one in the header, as in (min)")
	case line == 0:
		f.faultf(f.column, "it is in %s, but the unit of the cycle time is missing or unknown; name one in that header, as in (s)", q.Unit.Text)
	default:
		return q.Value * own / line
	}
	return 0
}

func (f field) time() float64 { return f.inUnit(f.number(figure.TimeUnit)) }

var namedSamples = regexp.MustCompile(`(?i)^samples\s*\(\s*(.*?)\s*\)$`)

// spread returns a time that may be a distribution, which is zero for a plain number.
func (f field) spread() (mean float64, d core.Distribution) {
	var err error
	if m := namedSamples.FindStringSubmatch(f.Cell.Text); m != nil && (f.samples[nameIn(m[1]).name] != nil || !figure.CallPattern.MatchString(f.Cell.Text)) {
		if d, err = core.NewDistribution(core.Samples, f.samples[nameIn(m[1]).name]...); err != nil {
			f.faultf(f.column, "the table Samples has no positive times for %s", sheet.Quote(m[1]))
		}
		return d.Mean(), d
	}
	switch q := f.quantity(figure.TimeUnit); {
	case q.Shape == figure.Single:
		return f.time(), d
	case q.Shape == figure.PlusMinus || q.Shape == figure.Between:
		f.want("a distribution by its name, as in normal(50, sd=3) or uniform(45, 55)")
	case q.IsAmbiguous():
		f.faultf(f.column, "%s", figure.Ambiguity)
	default:
		if d, err = q.Distribution(f.inUnit); err != nil {
			f.want(err.Error())
		}
	}
	return d.Mean(), d
}
