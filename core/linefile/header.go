package linefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A role is what a column holds.
type role int

const (
	unused role = iota
	name
	cycleTime
	rate
	machines
	cv
	mtbf
	mttr
	bufferAfter
	bufferBefore
	roles
)

// titles lists each role's titles without case, accents and spaces. Of several
// columns that could be the name, the one listed first wins.
var titles = [roles][]string{
	name: {"name", "stationname", "machinename", "operationname", "processname", "station", "workstation", "workcenter", "workcentre", "operation", "process", "stage", "step", "machine"},
	cycleTime: {"cycletime", "cycletimes", "cycle", "ct", "time", "times", "processingtime", "processtime", "servicetime", "operationtime",
		"meantime", "meancycletime", "meanprocessingtime", "meanservicetime", "averagecycletime", "avgcycletime", "timeperpart",
		"cycletimeavg", "cycletimemean", "actualcycletime", "actualct"},
	rate:         {"rate", "rates", "servicerate", "processingrate", "productionrate", "machinerate", "meanrate", "speed", "mu", "parts", "pieces", "units", "pcs"},
	machines:     {"machines", "servers", "parallel", "parallelmachines", "numberofmachines", "noofmachines", "nomachines", "nummachines", "nmachines", "ofmachines", "machinecount"},
	cv:           {"cv", "cov", "coefficientofvariation", "coeffofvariation", "cycletimecv"},
	mtbf:         {"mtbf", "mttf", "meantimebetweenfailures", "meantimebetweenfailure", "meantimetofailure"},
	mttr:         {"mttr", "meantimetorepair", "meanrepairtime", "repairtime"},
	bufferAfter:  {"buffer", "buffers", "bufferafter", "buffersize", "buffercapacity", "bufferslots", "slots", "outputbuffer", "downstreambuffer"},
	bufferBefore: {"bufferbefore", "inputbuffer", "upstreambuffer"},
}

type column struct {
	index int
	title string
	role  role
	rank  int    // of its title among the role's
	unit  string // as written, in lower case
}

// A header is a row, read as the titles of columns.
type header struct {
	at      int // among the table's rows
	row     row
	columns []column
}

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)[(\[]([^)\]]*)[)\]]\W*$`)
	trailingUnit  = regexp.MustCompile(`^(.*?)(?:[\s_,]+in[\s_]+|[\s_,]*(/|[\s_]per[\s_])\s*|[\s_,]+)([\pL%.]+)$`)
)

func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, norm.NFKD.String(text))
}

func readTitle(index int, title string) column {
	c := column{index: index, title: title}
	known := func(base, unit string) bool {
		base = squeeze(base)
		for index, list := range titles {
			if c.rank = slices.Index(list, base); c.rank >= 0 {
				c.role, c.unit = role(index), strings.TrimSpace(unit)
				return true
			}
		}
		return false
	}
	text := strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(title)), " "))
	if len(text) > 100 {
		return c
	}
	if m := bracketedUnit.FindStringSubmatch(text); m != nil {
		known(m[1], m[2])
	} else if strings.Contains(text, "%") {
		known(strings.Replace(strings.Replace(text, "in %", "", 1), "%", "", 1), "%")
	} else if m := trailingUnit.FindStringSubmatch(text); m != nil && Seconds(m[3]) > 0 {
		if base := rateCount.ReplaceAllString(m[1], ""); known(m[1], m[3]) || known(base, m[3]) {
			if c.role == rate {
				c.unit = "/" + c.unit
			}
		}
	} else {
		known(text, "")
	}
	switch {
	case slices.Contains([]string{"uph", "pph", "jph"}, text):
		c.role, c.unit = rate, text
	case c.role == bufferAfter && slices.Contains([]string{"before", "upstream", "in", "input"}, c.unit):
		c.role, c.unit = bufferBefore, ""
	case c.role == machines && !countUnit.MatchString(c.unit): // as in "Machines (ID)"
		c.role = unused
	case c.role == rate && c.unit == "" && c.rank > slices.Index(titles[rate], "mu"): // a bare count
		c.role = unused
	}
	return c
}

// score tells how much the row looks like a header.
func (h header) score() int {
	score := 0
	for _, c := range h.columns {
		if c.role != unused {
			score += 2
		}
	}
	if h.timed() {
		score++
	}
	return score
}

func (h header) timed() bool {
	return slices.ContainsFunc(h.columns, func(c column) bool { return c.role == cycleTime || c.role == rate })
}

// findHeader returns the first of the top rows that looks most like a header.
func findHeader(rows []row) (best header) {
	for at, r := range rows[:min(len(rows), maxTitleRows)] {
		h := header{at: at, row: r}
		for index := range min(r.width(), 1000) {
			h.columns = append(h.columns, readTitle(index, r.text(index)))
		}
		if h.score() > best.score() {
			best = h
		}
	}
	return best
}

// byRole returns the column for each role, which is nil if there is none.
func (h header) byRole() (found [roles]*column, err error) {
	for i := range h.columns {
		c := &h.columns[i]
		switch other := found[c.role]; {
		case c.role == unused:
		case other == nil:
			found[c.role] = c
		case c.role != name:
			return found, c.fault(h.row, "column %s (%s) means the same; rename or remove one", columnLetter(other.index), quote(other.title))
		case c.rank < other.rank:
			found[name], other.role = c, unused
		default:
			c.role = unused
		}
	}
	if found[bufferAfter] != nil && found[bufferBefore] != nil {
		return found, found[bufferBefore].fault(h.row, "there is a column for the buffer after each station too; keep one")
	}
	if !h.timed() {
		var seen []string
		for _, c := range h.columns[:min(len(h.columns), 12)] {
			seen = append(seen, quote(c.title))
		}
		return found, fmt.Errorf("row %d: no column gives the cycle time or the rate; the header has %s; name one \"Cycle time\" or \"Rate\"", h.row.number, strings.Join(seen, ", "))
	}
	return found, nil
}
