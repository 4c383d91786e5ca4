package linefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// A quantity is the content of a numeric cell.
type quantity struct {
	value  float64
	absent bool // the cell is blank, or says that there is none
	unit   unit // that the cell itself names

	shape  shape
	pieces []quantity // of a shape
}

// defaultTo gives a unit to the numbers that have none.
func (q *quantity) defaultTo(u unit) {
	q.unit = cmp.Or(q.unit, u)
	for i := range q.pieces {
		q.pieces[i].defaultTo(u)
	}
}

// A shape is a way to write a spread in one cell.
type shape string

const (
	single      shape = ""
	plusMinus   shape = "±"
	between     shape = "-"
	normal      shape = "normal"
	uniform     shape = "uniform"
	triangular  shape = "triangular"
	exponential shape = "exponential"
	lognormal   shape = "lognormal" // by its mean and cv
	gamma       shape = "gamma"     // likewise
)

var (
	plusMinusPattern = regexp.MustCompile(`^(.*\d.*?)\s*\(?(?:±|\+/?[-−])\s*(\d[^)]*|\.\d[^)]*)\)?(.*)$`)
	rangeSeparator   = regexp.MustCompile(`\s*(?:[-–—−~…]|\.{2,3}|\s(?:to|bis|à|a)\s)\s*`)
	callPattern      = regexp.MustCompile(`(?i)^(n|norm|normal|u|unif|uniform|tri|tria|triang|triangular|exp|expo|exponential|lognormal|gamma)\s*\(([\d.,;\se+-]+)\)$`)
	twoUnits         = regexp.MustCompile(`^(\d+) ?([a-z]+) ?(\d+) ?([a-z]+)$`)
	clockPattern     = regexp.MustCompile(`^(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)$`)
)

// splitSpread returns the numbers of "50 ± 3", "45-55" or "tria(45, 50, 70)", or else the text.
func splitSpread(text string) (shape, []string) {
	if decimal.MatchString(text) {
		return single, []string{text}
	}
	if m := plusMinusPattern.FindStringSubmatch(text); m != nil {
		return plusMinus, []string{m[1], m[2] + m[3]}
	}
	if m := callPattern.FindStringSubmatch(text); m != nil {
		separator := ","
		if strings.Contains(m[2], ";") {
			separator = ";"
		} else if strings.Contains(m[2], ", ") {
			separator = ", "
		}
		pieces := strings.Split(m[2], separator)
		for i := range pieces {
			pieces[i] = strings.TrimSpace(pieces[i])
		}
		return map[byte]shape{'n': normal, 'u': uniform, 't': triangular, 'e': exponential, 'l': lognormal, 'g': gamma}[strings.ToLower(m[1])[0]], pieces
	}
	if pieces := rangeSeparator.Split(text, 3); len(pieces) == 2 && pieces[0] != "" && pieces[1] != "" && !strings.HasSuffix(strings.ToLower(pieces[0]), "e") {
		return between, pieces
	}
	return single, []string{text}
}

// read returns the quantity in a cell of a column with the given unit.
func (n notation) read(cell sheet.Cell, column unit) (q quantity, err error) {
	if cell.Display != nil {
		return readStored(cell)
	}
	if isNone(cell.Text) {
		return quantity{absent: true}, nil
	}
	shape, texts := splitSpread(cell.Text)
	if shape == single {
		return n.readTyped(cell.Text, column)
	}
	q.shape, q.pieces = shape, make([]quantity, len(texts))
	for i, text := range slices.Backward(texts) {
		if q.pieces[i], err = n.readTyped(text, column); err != nil {
			return q, fmt.Errorf("%s is not a number", quote(cell.Text))
		}
		if q.pieces[i].unit.kind == timeUnit {
			q.unit = q.pieces[i].unit
		}
	}
	q.defaultTo(q.unit) // "45-55 s" names its unit once
	q.value = q.pieces[0].value
	return q, nil
}

func readStored(cell sheet.Cell) (q quantity, err error) {
	if cell.Display.Fault != "" {
		return q, errors.New(cell.Display.Fault)
	}
	if q.value, err = strconv.ParseFloat(cell.Text, 64); err != nil || !decimal.MatchString(cell.Text) {
		return q, fmt.Errorf("%s is not a number", quote(cell.Text))
	}
	switch cell.Display.Kind {
	case sheet.Percent:
		q.unit = unit{text: "%", kind: shareUnit, whole: 1}
	case sheet.Duration, sheet.Hours:
		q.value, q.unit = tidy(q.value*86400), parseUnit("s")
	default:
		q.unit = parseUnit(cell.Display.Unit)
	}
	return q, nil
}

// tidy drops the noise that a conversion leaves in the last digits.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	return x
}

func (n notation) readTyped(text string, column unit) (q quantity, err error) {
	if m := clockPattern.FindStringSubmatch(text); m != nil {
		return clockTime(m[1], m[2], m[3], column.text)
	}
	if m := twoUnits.FindStringSubmatch(text); m != nil && Seconds(m[2]) > Seconds(m[4]) && Seconds(m[4]) > 0 {
		first, _ := strconv.ParseFloat(m[1], 64) // digits, by the pattern
		second, _ := strconv.ParseFloat(m[3], 64)
		return quantity{value: first*Seconds(m[2])/Seconds(m[4]) + second, unit: parseUnit(m[4])}, nil
	}
	if Seconds(strings.Trim(text, "()[]")) > 0 {
		return q, fmt.Errorf("%s is a unit; put it in the header, as in Cycle time (s), and remove this row", quote(text))
	}
	number, unit := splitUnit(text)
	if q.unit = parseUnit(unit); q.unit.kind == oddUnit {
		return q, fmt.Errorf("%s is not a number", quote(text))
	}
	q.value, err = n.number(number)
	return q, err
}

func clockTime(first, second, third, columnUnit string) (quantity, error) {
	q := quantity{unit: parseUnit("s")}
	for _, part := range []string{first, second, third} {
		x, _ := strconv.ParseFloat("0"+strings.Replace(part, ",", ".", 1), 64) // digits, by the pattern
		q.value = 60*q.value + x
	}
	if first == "" && strings.HasSuffix(columnUnit, "h:mm") {
		q.value *= 60
	} else if first == "" && (!strings.HasPrefix(columnUnit, "m") || !strings.Contains(columnUnit, ":")) {
		return q, errors.New(quote(second+":"+third) + " could be minutes and seconds, or hours and minutes; write h:mm:ss, or put (mm:ss) or (h:mm) in the header")
	}
	return q, nil
}
