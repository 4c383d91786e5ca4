package sheet

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A style is what a cell's font and number format mean.
type style struct {
	shown *Display
	wraps float64 // the days after which a time shows as zero again, or 0

	struck, raised bool
}

// builtInFormat returns a code with the meaning of one of the formats that ECMA-376 numbers.
// Those from 27 to 36 and from 50 to 58 are East Asian, and those from 59 to 81 are Thai.
func builtInFormat(id int) string {
	switch id {
	case 9, 10, 67, 68:
		return "0%"
	case 18, 20, 32, 75:
		return "h:mm"
	case 19, 21, 33, 76:
		return "h:mm:ss"
	case 45, 47, 78, 80:
		return "mm:ss"
	case 46, 79:
		return "[h]:mm:ss"
	}
	// 34 and 35 are times in Chinese but dates in Japanese and Korean.
	if id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58 || id >= 71 && id <= 81 {
		return "yyyy"
	}
	return ""
}

var (
	shownText      = regexp.MustCompile(`"[^"]*"|[\\_*].|[^\x00-\x7f]+`)
	formatLiterals = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|standard`)
)

// styleOf reads the code of a number format.
func styleOf(format string) style {
	positive, _, _ := strings.Cut(strings.ToLower(format), ";")
	code, s := formatLiterals.ReplaceAllString(positive, ""), style{shown: new(Display)}
	switch {
	case strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm"):
		return style{shown: date}
	case strings.Contains(code, "s"):
		s.shown.Kind, s.shown.ShowsHours = Duration, strings.Contains(code, "h")
	case strings.ContainsAny(code, "hm"):
		s.shown.Kind = Hours
	case strings.Contains(code, "%"):
		s.shown.Kind = Percent
		return s
	default:
		isPadding := func(text string) bool { return text[0] == '_' || text[0] == '*' }
		literals := strings.Join(slices.DeleteFunc(shownText.FindAllString(positive, -1), isPadding), "")
		s.shown.Unit = strings.Trim(strings.NewReplacer(`"`, "", `\`, "").Replace(literals), " \u00a0()-+~≈")
		return s
	}
	if !strings.Contains(code, "[") {
		if s.wraps = 1.0 / 24; strings.Contains(code, "h") {
			s.wraps = 1
		}
	}
	return s
}

// display returns how a number is shown in the style.
func (s style) display(number string) *Display {
	days, err := strconv.ParseFloat(number, 64)
	switch {
	case err != nil || s.wraps == 0 || days < s.wraps:
		return s.shown
	case days >= 1:
		return &Display{Kind: Duration, Fault: fmt.Sprintf("the cell is formatted as a time, but holds the plain number %.6g, which it does not show; format it as a number", days)}
	}
	return &Display{Kind: Duration, Fault: fmt.Sprintf("the cell holds %s in hours and minutes, but its format hides the hours; for minutes and seconds type 0:%[1]s", Clock(days))}
}

// Clock returns a time in days as h:mm.
func Clock(days float64) string {
	minutes := math.Round(days * 24 * 60)
	return fmt.Sprintf("%.0f:%02.0f", math.Floor(minutes/60), math.Mod(minutes, 60))
}
