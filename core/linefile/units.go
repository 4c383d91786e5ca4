package linefile

import (
	"regexp"
	"slices"
	"strings"
)

var timeUnits = []struct {
	seconds   float64
	spellings []string // the first is the one that a line remembers
}{
	{1e-3, []string{"ms", "msec", "millisecond", "milliseconds"}},
	{1, []string{"s", "sec", "secs", "second", "seconds", "sek", "h:mm:ss", "hh:mm:ss", "m:ss", "mm:ss", "min:s", "min:sec"}},
	{60, []string{"min", "mins", "minute", "minutes"}},
	{3600, []string{"h", "hr", "hrs", "hour", "hours", "h:mm", "hh:mm"}},
	{86400, []string{"d", "day", "days"}},
}

// Seconds returns the length of a unit of time such as "min", or 0 if it is not one.
func Seconds(unit string) float64 {
	for _, known := range timeUnits {
		if slices.Contains(known.spellings, strings.TrimSuffix(unit, ".")) {
			return known.seconds
		}
	}
	return 0
}

func unitName(seconds float64) string {
	for _, known := range timeUnits {
		if known.seconds == seconds {
			return known.spellings[0]
		}
	}
	return ""
}

const parts = `(?:parts?|pieces?|pcs?\.?|units?|items?|jobs?|cycles?|1)`

var (
	rateCount   = regexp.MustCompile(`[\s_]+` + parts + `$`)
	countUnit   = regexp.MustCompile(`^(|-|#|n|no\.?|number|count|qty|quantity|parallel|in parallel|slots|places|size|capacity|max|after|downstream|out|output|` + parts + `)$`)
	perTime     = regexp.MustCompile(`^(?:in )?` + parts + `?\s*(?:/|per )\s*(.+)$`)
	timePerPart = regexp.MustCompile(`^(?:in )?(.+?)(?:\s*(?:/|per )\s*` + parts + `)?$`)
)

// timeUnit returns the unit of time in the column's title: for a rate, the one that it is per.
func (c *column) timeUnit() (unit string, ok bool) {
	if c.unit == "" {
		return "", true
	}
	pattern := timePerPart
	if c.role != rate && perTime.MatchString(c.unit) {
		return "", false
	}
	if c.role == rate {
		if unit, ok := map[string]string{"pph": "h", "uph": "h", "jph": "h", "ppm": "min", "hz": "s"}[c.unit]; ok {
			return unit, true
		}
		pattern = perTime
	}
	if m := pattern.FindStringSubmatch(c.unit); m != nil {
		return m[1], true
	}
	return "", false
}
