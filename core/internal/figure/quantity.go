// Package figure reads the number in a cell, with its unit or its spread.
package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// A Quantity is the content of a numeric cell.
type Quantity struct {
	Value  float64
	Absent bool // the cell is blank, or says that there is none
	Unit   Unit // that the cell itself names

	Shape   Shape
	Pieces  []Quantity // of a shape
	Keyword string     // that says what the last piece is, as in lognormal(6, sd=2)

	Footnote bool // a raised number after it was left out
}

// DefaultTo gives a unit to the numbers that have none.
func (q *Quantity) DefaultTo(u Unit) {
	q.Unit = cmp.Or(q.Unit, u)
	for i := range q.Pieces {
		q.Pieces[i].DefaultTo(u)
	}
}

var (
	power        = regexp.MustCompile(`(^|[^\d.,])10$`)
	squared      = regexp.MustCompile(`\pL²$`)
	twoUnits     = regexp.MustCompile(`^(\d+) ?([a-z]+) ?(\d+) ?([a-z]+)$`)
	clockPattern = regexp.MustCompile(`^(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)$`)
)

// Read returns the quantity in a cell of a column with the given unit.
func (n Notation) Read(cell sheet.Cell, column Unit) (q Quantity, err error) {
	if cell.Display != nil {
		return readStored(cell)
	}
	if IsNone(cell.Text) {
		return Quantity{Absent: true}, nil
	}
	text := cell.Text
	if level := strings.TrimRight(text, sheet.Superscripts); level != text && !squared.MatchString(text) {
		if power.MatchString(level) || strings.Contains(text, "⁻") {
			return q, fmt.Errorf("%s is not a number: its superscript could be a power or a footnote; type the plain number", sheet.Quote(text))
		}
		text = level
	}
	shape, texts, keyword := splitSpread(text)
	if shape == Single {
		q, err = n.readTyped(text, column)
		q.Footnote = text != cell.Text
		return q, err
	}
	q.Shape, q.Keyword, q.Pieces = shape, keyword, make([]Quantity, len(texts))
	for i, text := range slices.Backward(texts) {
		if q.Pieces[i], err = n.readTyped(text, column); err != nil {
			return q, fmt.Errorf("%s is not a number", sheet.Quote(cell.Text))
		}
		if q.Pieces[i].Unit.Kind == TimeUnit {
			q.Unit = q.Pieces[i].Unit
		}
	}
	q.DefaultTo(q.Unit) // "45-55 s" names its unit once
	q.Value = q.Pieces[0].Value
	return q, nil
}

func readStored(cell sheet.Cell) (q Quantity, err error) {
	if cell.Display.Fault != "" {
		return q, errors.New(cell.Display.Fault)
	}
	if q.Value, err = strconv.ParseFloat(cell.Text, 64); err != nil || !Decimal.MatchString(cell.Text) {
		return q, fmt.Errorf("%s is not a number", sheet.Quote(cell.Text))
	}
	switch cell.Display.Kind {
	case sheet.Percent:
		q.Unit = Unit{Text: "%", Kind: ShareUnit, Whole: 1}
	case sheet.Duration, sheet.Hours:
		q.Value, q.Unit = Tidy(q.Value*86400), ParseUnit("s")
	default:
		q.Unit = ParseUnit(cell.Display.Unit)
	}
	return q, nil
}

// Tidy drops the noise that a conversion leaves in the last digits.
func Tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	return x
}

func (n Notation) readTyped(text string, column Unit) (q Quantity, err error) {
	if m := clockPattern.FindStringSubmatch(text); m != nil {
		return clockTime(m[1], m[2], m[3], column.Text)
	}
	if m := twoUnits.FindStringSubmatch(text); m != nil && Seconds(m[2]) > Seconds(m[4]) && Seconds(m[4]) > 0 {
		first, _ := strconv.ParseFloat(m[1], 64) // digits, by the pattern
		second, _ := strconv.ParseFloat(m[3], 64)
		return Quantity{Value: first*Seconds(m[2])/Seconds(m[4]) + second, Unit: ParseUnit(m[4])}, nil
	}
	if Seconds(strings.Trim(text, "()[]")) > 0 {
		return q, fmt.Errorf("%s is a unit; put it in the header, as in Cycle time (s), and remove this row", sheet.Quote(text))
	}
	if strings.HasSuffix(text, ")") && !unicode.IsDigit(rune(text[0])) {
		return q, fmt.Errorf("%s is not a number, nor a distribution such as triangular(45, 50, 70), uniform(45, 55) or exponential(50)", sheet.Quote(text))
	}
	number, unit := SplitUnit(text)
	if q.Unit = ParseUnit(unit); q.Unit.Kind == OddUnit {
		return q, fmt.Errorf("%s is not a number", sheet.Quote(text))
	}
	q.Value, err = n.number(number)
	return q, err
}

func clockTime(first, second, third, columnUnit string) (Quantity, error) {
	q := Quantity{Unit: ParseUnit("s")}
	for _, part := range []string{first, second, third} {
		x, _ := strconv.ParseFloat("0"+strings.Replace(part, ",", ".", 1), 64) // digits, by the pattern
		q.Value = 60*q.Value + x
	}
	if first == "" && strings.HasSuffix(columnUnit, "h:mm") {
		q.Value *= 60
	} else if first == "" && (!strings.HasPrefix(columnUnit, "m") || !strings.Contains(columnUnit, ":")) {
		return q, errors.New(sheet.Quote(second+":"+third) + " could be minutes and seconds, or hours and minutes; write h:mm:ss, or put (mm:ss) or (h:mm) in the header")
	}
	return q, nil
}

// CheckDisplay refuses a time that a spreadsheet has most likely mistaken, in a column with the given unit.
func CheckDisplay(cell sheet.Cell, column Unit) error {
	if cell.Display == nil || cell.Display.Kind < sheet.Duration {
		return nil
	}
	days, _ := strconv.ParseFloat(cell.Text, 64) // Read reports what is no number
	switch seconds := Tidy(days * 86400); {
	case days == 0, column.Seconds >= 3600:
	case strings.HasPrefix(column.Text, "m") && strings.Contains(column.Text, ":") && cell.Display.ShowsHours && seconds >= 3600 && math.Mod(seconds, 60) == 0:
		return fmt.Errorf("the header says %s, but the cell holds %s in hours and minutes; for minutes and seconds type 0:%[2]s", column.Text, sheet.Clock(days))
	case days == math.Trunc(days):
		return fmt.Errorf("the cell is formatted as a time, so its number %g means as many days; format it as a number", days)
	case cell.Display.Kind == sheet.Hours:
		return fmt.Errorf("the cell holds hours and minutes, %s; for minutes and seconds type 0:%[1]s, and for hours put (h:mm) in the header", sheet.Clock(days))
	}
	return nil
}
