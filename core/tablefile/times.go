package tablefile

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// An Order says how to read a date such as 01/02/2024.
type Order string

// The orders.
const (
	ByColumn   Order = "" // whose dates must settle it
	DayFirst   Order = "day first"
	MonthFirst Order = "month first"
)

var (
	plainDates = []string{"2006-1-2", "2006/1/2", "2006.1.2", "2-Jan-2006", "2-Jan-06", "2 Jan 2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Jan 2 2006", "2006年1月2日"}
	clocks     = func() (layouts []string) {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07"} {
			for _, clock := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
				layouts = append(layouts, clock+zone)
			}
		}
		return layouts
	}()
	zoneName  = regexp.MustCompile(`(\d [-+]\d{4}) \S+$`) // as Go prints it
	stopwatch = regexp.MustCompile(`^(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$`)
)

// A moment is a text read with the day first, and with the month first. Either is zero if it cannot be read so.
type moment struct {
	readings [2]time.Time
	hasZone  bool
}

// A momentReader remembers the days that it has read, and the last layout of a clock.
type momentReader struct {
	days  map[string][2]time.Time
	clock int
}

func (r *momentReader) day(text string) [2]time.Time {
	day, known := r.days[text]
	for order := 0; order < 2 && !known; order++ {
		layouts := slices.Clone(plainDates)
		for _, layout := range [][]string{{"2/1/2006", "2/1/06"}, {"1/2/2006", "1/2/06"}}[order] {
			layouts = append(layouts, layout, strings.ReplaceAll(layout, "/", "."), strings.ReplaceAll(layout, "/", "-"))
		}
		for n := 0; n < len(layouts) && day[order].IsZero(); n++ {
			day[order], _ = time.Parse(layouts[n], text)
		}
		r.days[text] = day
	}
	return day
}

var fullYear = regexp.MustCompile(`\d{4}|\pL`)

func (r *momentReader) read(text string) (m moment) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		if fullYear.MatchString(text) { // and not a version such as 1.2.10
			m.readings = r.day(text)
		}
		return m
	}
	date := strings.TrimRight(text[:colon], "0123456789")
	clock := text[len(date):]
	if strings.ContainsAny(clock, " \u00a0\u202fapmz") {
		clock = strings.NewReplacer("UTC", "Z", "GMT", "Z").Replace(strings.ToUpper(strings.Join(strings.Fields(zoneName.ReplaceAllString(clock, "$1")), "")))
	}
	day := r.day(strings.TrimRight(date, " \u00a0T,_"))
	for range clocks {
		if at, err := time.Parse(clocks[r.clock], clock); err == nil {
			_, offset := at.Zone()
			zone := time.UTC
			if m.hasZone = strings.Contains(clocks[r.clock], "Z"); offset != 0 {
				zone = time.FixedZone("", offset)
			}
			for order, d := range day {
				if !d.IsZero() {
					m.readings[order] = time.Date(d.Year(), d.Month(), d.Day(), at.Hour(), at.Minute(), at.Second(), at.Nanosecond(), zone)
				}
			}
			break
		}
		r.clock = (r.clock + 1) % len(clocks)
	}
	return m
}

func (m moment) isZero() bool { return m.readings[0].IsZero() && m.readings[1].IsZero() }

// findTimes finds the dates and the times of a column, if most of its first texts are such.
func (c columnOf) findTimes(order Order) (warning string, err error) {
	const sample = 50
	reader, looked, found := &momentReader{days: map[string][2]time.Time{}}, 0, 0
	for _, cell := range c.texts {
		if isMissing(cell.Text) {
			continue
		} else if looked++; !reader.read(cell.Text).isZero() || stopwatch.MatchString(cell.Text) {
			found++
		}
		if looked == sample {
			break
		}
	}
	if 2*found <= looked {
		return "", nil
	}
	moments := make([]moment, len(c.rows))
	var only [2]int      // the first row that can be read in one order only
	var zoned [2]int     // the first without a zone, and with one
	var open, unread int // the first that reads in two ways, and in none
	for n, cell := range c.texts {
		m := reader.read(cell.Text)
		switch moments[n] = m; {
		case m.isZero() && isMissing(cell.Text):
			cell.Text = ""
		case m.isZero() && !asDuration(cell):
			unread = cmp.Or(unread, n)
		case m.isZero():
		case m.readings[1].IsZero():
			only[0] = cmp.Or(only[0], n)
		case m.readings[0].IsZero():
			only[1] = cmp.Or(only[1], n)
		case !m.readings[0].Equal(m.readings[1]):
			open = cmp.Or(open, n)
		}
		if m.hasZone {
			zoned[1] = cmp.Or(zoned[1], n)
		} else if !m.isZero() {
			zoned[0] = cmp.Or(zoned[0], n)
		}
	}
	chosen := 0
	if order == MonthFirst || order == ByColumn && only[0] == 0 {
		chosen = 1
	}
	blame := func(n int, fault string) string {
		return c.place(n) + ": " + sheet.Quote(c.rows[n][c.index].Text) + " " + fault
	}
	switch {
	case only[1-chosen] != 0:
		return "", errors.New(blame(only[1-chosen], "cannot have the "+[]string{"day", "month"}[chosen]+" first, as the other dates do; write them all alike"))
	case order == ByColumn && only == [2]int{} && open != 0:
		return "", errors.New(blame(open, `could have the day or the month first, and no date of the column settles it; give dates="day first" or dates="month first"`))
	case zoned[0] != 0 && zoned[1] != 0:
		return "", errors.New(blame(zoned[0], "has no time zone, but others of the column have one; write them all alike"))
	case unread != 0:
		warning = blame(unread, "is no time that is known, and stays text")
	}
	for n, m := range moments {
		if !m.isZero() {
			c.rows[n][c.index] = Cell{m.readings[chosen].Format(time.RFC3339Nano), Time}
		}
	}
	return warning, nil
}

// asDuration reads a cell such as 1:02:30, and reports whether it is one.
func asDuration(cell *Cell) bool {
	parts := stopwatch.FindStringSubmatch(cell.Text)
	if parts == nil {
		return false
	}
	seconds := 0.0
	for _, part := range parts[1:] {
		x, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // digits, by the pattern
		seconds = 60*seconds + x
	}
	*cell = Cell{strconv.FormatFloat(seconds, 'f', -1, 64), Duration}
	return true
}
