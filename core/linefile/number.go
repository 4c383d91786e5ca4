package linefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A quantity is the content of a numeric cell.
type quantity struct {
	value   float64
	absent  bool    // the cell is blank, or says that there is none
	percent bool    // value has been divided by 100 already
	seconds float64 // the length of the unit that the cell itself names, or 0
}

var noneWords = []string{"", "-", "--", "---", "–", "—", "−", "n/a", "na", "n.a.", "n.a", "none", "never", "null"}

var (
	spacedThousands = regexp.MustCompile(`^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d+)?$`)
	commaThousands  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	dotThousands    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	decimal         = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	duration        = regexp.MustCompile(`^(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)$`)
	withUnit        = regexp.MustCompile(`^(.*\d)(?:\s+(\pL+\.?)|\s*(\p{Ll}+\.?|%))$`) // "4S" is a slip for 45, not 4 s
)

// readings returns the number that text is with a decimal point and with a
// decimal comma, in Go's syntax, or "" where it is none.
func readings(text string) (point, comma string) {
	if spacedThousands.MatchString(text) {
		text = strings.NewReplacer(" ", "", "'", "", "’", "").Replace(text)
		if strings.Contains(text, ",") {
			return "", strings.Replace(text, ",", ".", 1)
		}
	}
	if commaThousands.MatchString(text) || decimal.MatchString(text) && !strings.Contains(text, ",") {
		point = strings.ReplaceAll(text, ",", "")
	}
	if dotThousands.MatchString(text) || decimal.MatchString(text) && !strings.Contains(text, ".") {
		comma = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	}
	return point, comma
}

// A notation is the evidence of which decimal mark a file uses.
type notation struct {
	point, comma   bool
	commaSeparated bool // which suggests points, if nothing says otherwise
}

// splitUnit separates a cell's number from a unit after it.
func splitUnit(text string) (number, unit string) {
	// NFKC turns odd spaces and digits into plain ones, but also 10² into 102.
	if !strings.ContainsAny(text, "⁰¹²³⁴⁵⁶⁷⁸⁹") {
		text = strings.ReplaceAll(norm.NFKC.String(text), "−", "-")
	}
	if m := withUnit.FindStringSubmatch(text); m != nil {
		return m[1], strings.ToLower(m[2] + m[3])
	}
	return text, ""
}

func (n *notation) observe(text string) {
	number, _ := splitUnit(text)
	point, comma := readings(number)
	n.point, n.comma = n.point || point != "" && comma == "", n.comma || comma != "" && point == ""
}

func (n notation) number(text string) (float64, error) {
	point, comma := readings(text)
	chosen := point
	switch {
	case point == "" && comma == "":
		return 0, fmt.Errorf("%s is not a number", quote(text))
	case point == "", comma != "" && n.comma && !n.point:
		chosen = comma
	case comma == "", point == comma, n.point && !n.comma, n.commaSeparated && !n.comma && point == text:
	default:
		return 0, fmt.Errorf("%s could be %s or %s, and the file does not show which; write it without a thousands separator, or with another number of decimals", quote(text), point, comma)
	}
	x, err := strconv.ParseFloat(chosen, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is out of range", quote(text))
	}
	return x, nil
}

// quantity reads a cell that is stored in the given way, in a column with the given unit.
func (n notation) quantity(text string, stored storage, columnUnit string) (q quantity, err error) {
	if stored.kind != asTyped {
		if q.value, err = strconv.ParseFloat(text, 64); err != nil || !decimal.MatchString(text) {
			return q, fmt.Errorf("%s is not a number", quote(text))
		}
		if stored.unit == "%" {
			q.value /= 100
		}
		q.percent, q.seconds = stored.kind == asPercent || stored.unit == "%", Seconds(stored.unit)
		if unit := Seconds(columnUnit); stored.kind == asHours && unit > 0 && unit < 3600 && !strings.Contains(columnUnit, "h:mm") {
			return q, fmt.Errorf("the cell holds hours and minutes, but the header says %s; for minutes and seconds type 0:01:30", columnUnit)
		}
		if stored.kind == asDuration || stored.kind == asHours {
			// A day's fraction carries noise in its last digits.
			q.value, _ = strconv.ParseFloat(strconv.FormatFloat(q.value*86400, 'g', 12, 64), 64)
			q.seconds = 1
		}
		return q, nil
	}
	if q.absent = slices.Contains(noneWords, strings.ToLower(text)); q.absent {
		return q, nil
	}
	if m := duration.FindStringSubmatch(text); m != nil {
		return clockTime(m[1], m[2], m[3], columnUnit)
	}
	if Seconds(strings.Trim(text, "()[]")) > 0 {
		return q, fmt.Errorf("%s is a unit; put it in the header, as in Cycle time (s), and remove this row", quote(text))
	}
	number, unit := splitUnit(text)
	q.percent, q.seconds = unit == "%", Seconds(unit)
	if unit != "" && !q.percent && q.seconds == 0 {
		return q, fmt.Errorf("%s is not a number", quote(text))
	}
	if q.value, err = n.number(number); q.percent {
		q.value /= 100
	}
	return q, err
}

func clockTime(first, second, third, columnUnit string) (quantity, error) {
	q := quantity{seconds: 1}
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
