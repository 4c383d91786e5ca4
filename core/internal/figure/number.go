package figure

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/starline-lab/starline/core/internal/sheet"
)

var noneWords = []string{"", "-", "--", "---", "–", "—", "−", "n/a", "na", "n.a.", "n.a", "none", "never", "null"}

func IsNone(text string) bool { return slices.Contains(noneWords, strings.ToLower(text)) }

// IsNumber reports whether a cell seems meant for a number, or a distribution.
func IsNumber(cell sheet.Cell) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(cell.Text, "+-−.,~≈$€£¥ "))
	return cell.Display != nil || unicode.IsDigit(first) || strings.HasSuffix(cell.Text, ")") && CallPattern.MatchString(cell.Text)
}

// Roughly returns the number in a cell, or NaN, before the file's decimal mark is known. It serves to find the layout.
func Roughly(cell sheet.Cell) (float64, Unit) {
	q, err := Notation{Point: true}.Read(cell, Unit{Text: "mm:ss"})
	if err != nil || q.Absent {
		return math.NaN(), Unit{}
	}
	return q.Value, q.Unit
}

var (
	spacedThousands = regexp.MustCompile(`^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d+)?$`)
	commaThousands  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	dotThousands    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	Decimal         = regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	withUnit        = regexp.MustCompile(`^(.*?\d)(?:\s+(\pL[\pL./ ]*2?)|\s*([\p{Ll}\p{Han}/][\pL./ ]*|[%‰]))$`) // "4S" is a slip for 45, not 4 s
	Currency        = regexp.MustCompile(`(?i)\s*(\p{Sc}|\b(eur|usd|gbp|chf|cny|rmb|brl)\b|r\$|元)\s*`)
)

// readings returns the number that text is with a decimal point and with a
// Decimal comma, in Go's syntax, or "" where it is none.
func readings(text string) (point, comma string) {
	// The commonest are settled without any pattern.
	const digits = "0123456789"
	if rest := strings.TrimLeft(text, digits); rest == "" {
		return text, text
	} else if fraction := rest[1:]; rest != text && fraction != "" && (len(fraction) != 3 || len(text) > 7) && strings.Trim(fraction, digits) == "" {
		if rest[0] == '.' {
			return text, ""
		} else if rest[0] == ',' {
			return "", strings.Replace(text, ",", ".", 1)
		}
	}
	if spacedThousands.MatchString(text) {
		text = strings.NewReplacer(" ", "", "'", "", "’", "").Replace(text)
		if strings.Contains(text, ",") {
			return "", strings.Replace(text, ",", ".", 1)
		}
	}
	if commaThousands.MatchString(text) || Decimal.MatchString(text) && !strings.Contains(text, ",") {
		point = strings.ReplaceAll(text, ",", "")
	}
	if dotThousands.MatchString(text) || Decimal.MatchString(text) && !strings.Contains(text, ".") {
		comma = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	}
	return point, comma
}

// A Notation is the evidence of which decimal mark a file uses.
type Notation struct {
	Point, comma   bool
	CommaSeparated bool // which suggests points, if nothing says otherwise
}

// SplitUnit separates a cell's number from a unit after it.
func SplitUnit(text string) (number, unit string) {
	// NFKC turns odd spaces and digits into plain ones, but also 10² into 102.
	if !strings.ContainsAny(text, sheet.Superscripts) {
		text = strings.ReplaceAll(norm.NFKC.String(text), "−", "-")
	}
	if m := withUnit.FindStringSubmatch(text); m != nil {
		return m[1], m[2] + m[3]
	}
	return text, ""
}

func (n *Notation) Observe(text string) {
	_, pieces, _ := splitSpread(text)
	for _, piece := range pieces {
		number, _ := SplitUnit(piece)
		n.ObserveNumber(number)
	}
}

// ObserveNumber is Observe for a bare number. It reports whether the text is one.
func (n *Notation) ObserveNumber(text string) bool {
	point, comma := readings(text)
	n.Point, n.comma = n.Point || point != "" && comma == "", n.comma || comma != "" && point == ""
	return point != "" || comma != ""
}

// Plain returns a number in Go's syntax.
func (n Notation) Plain(text string) (string, error) {
	point, comma := readings(text)
	chosen := point
	switch {
	case point == "" && comma == "":
		return "", fmt.Errorf("%s is not a number", sheet.Quote(text))
	case point == "", comma != "" && n.comma && !n.Point:
		chosen = comma
	case comma == "", point == comma, n.Point && !n.comma, n.CommaSeparated && !n.comma && point == text:
	default:
		return "", fmt.Errorf("%s could be %s or %s, and the file does not show which; write it without a thousands separator, or with another number of decimals", sheet.Quote(text), point, comma)
	}
	return chosen, nil
}

func (n Notation) number(text string) (float64, error) {
	plain, err := n.Plain(text)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is out of range", sheet.Quote(text))
	}
	return x, nil
}

// IsUnlimited reports whether a cell says that there is no limit.
func IsUnlimited(text string) bool {
	return slices.Contains([]string{"inf", "infinity", "∞", "unlimited", "no limit"}, strings.ToLower(text))
}
